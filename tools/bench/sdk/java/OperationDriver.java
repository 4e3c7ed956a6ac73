import com.fasterxml.jackson.databind.JsonNode;
import com.sportradar.mbs.sdk.MbsSdk;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;

/** Calls the SDK's operations by name. They are found by reflection, so that none can be left out. */
public final class OperationDriver {
    /** The SDK drops a reply that it cannot parse, and would wait 20 s for another. */
    private static final long REPLY_SECONDS = 3;

    private record Operation(Object protocol, Method method) {}

    public static void main(String[] args) {
        Session.serve(args, OperationDriver::answer);
    }

    /** A question that names no operation gets the list of them. */
    private static Object answer(MbsSdk sdk, JsonNode question) throws ReflectiveOperationException {
        Map<String, Operation> operations = operationsOf(sdk);
        if (!question.has("operation")) {
            return operations.keySet();
        }
        try {
            Operation operation = operations.get(question.get("operation").asText());
            if (operation == null) {
                throw new NoSuchMethodException("the SDK has no such operation");
            }
            return Map.of("reply", Session.JSON.valueToTree(call(operation, question.get("content"))));
        } catch (Exception failure) {
            Throwable cause = failure instanceof ExecutionException ? failure.getCause() : failure;
            return Map.of("exception", cause.getClass().getSimpleName(), "message", String.valueOf(cause.getMessage()));
        }
    }

    /** Without content the request is empty, which is enough for an operation that is refused by its name. */
    private static Object call(Operation operation, JsonNode content) throws Exception {
        Class<?> type = operation.method().getParameterTypes()[0];
        Object request = content == null ? type.getConstructor().newInstance() : Session.JSON.treeToValue(content, type);
        CompletableFuture<?> reply = (CompletableFuture<?>) operation.method().invoke(operation.protocol(), request);
        return reply.get(REPLY_SECONDS, TimeUnit.SECONDS);
    }

    private static Map<String, Operation> operationsOf(MbsSdk sdk) throws ReflectiveOperationException {
        Map<String, Operation> operations = new TreeMap<>();
        for (Method getter : MbsSdk.class.getMethods()) {
            if (!getter.getName().matches("get\\w+Protocol") || getter.getParameterCount() > 0) {
                continue;
            }
            for (Method method : getter.getReturnType().getMethods()) {
                if (method.getReturnType() == CompletableFuture.class && method.getParameterCount() == 1) {
                    operations.put(method.getName(), new Operation(getter.invoke(sdk), method));
                }
            }
        }
        return operations;
    }
}
