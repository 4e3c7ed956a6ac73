import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sportradar.mbs.sdk.MbsSdk;
import com.sportradar.mbs.sdk.MbsSdkConfig;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;

/** Connects the SDK, on its default settings, to the simulator, and answers the parent's lines of JSON. */
final class Session {
    static final ObjectMapper JSON = new ObjectMapper().setSerializationInclusion(JsonInclude.Include.NON_NULL);

    private static final long OPERATOR_ID = 9985;

    interface Responder {
        Object answer(MbsSdk sdk, JsonNode question) throws Exception;
    }

    private Session() {}

    /** The arguments are the simulator's WebSocket and token addresses. */
    static void serve(String[] args, Responder responder) {
        // The explicit exits end the SDK's threads, which could otherwise keep the JVM alive.
        try {
            MbsSdk sdk = new MbsSdk(new MbsSdkConfig(
                    URI.create(args[0]), URI.create(args[1]), "local-client", "local-secret", "local", OPERATOR_ID));
            sdk.connect();
            System.out.println(JSON.writeValueAsString("connected"));
            BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                System.out.println(JSON.writeValueAsString(responder.answer(sdk, JSON.readTree(line))));
            }
            System.exit(0);
        } catch (Exception | LinkageError failure) {
            System.err.println(failure);
            System.exit(1);
        }
    }
}
