import com.fasterxml.jackson.databind.JsonNode;
import com.sportradar.mbs.sdk.MbsSdk;
import com.sportradar.mbs.sdk.entities.payout.CashPayout;
import com.sportradar.mbs.sdk.entities.request.ExtSettlementRequest;
import com.sportradar.mbs.sdk.entities.settlement.TicketExtSettlementDetails;
import com.sportradar.mbs.sdk.protocol.TicketProtocol;
import java.math.BigDecimal;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/** The Java counterpart of drivers/batches.ts: sends a batch of settlements and says how many were accepted. */
public final class SettlementDriver {
    private static final BigDecimal AMOUNT = new BigDecimal("12.5");

    public static void main(String[] args) {
        Session.serve(args, SettlementDriver::sendBatch);
    }

    private static int sendBatch(MbsSdk sdk, JsonNode batch) throws InterruptedException {
        int first = batch.get("first").asInt();
        int end = first + batch.get("count").asInt();
        int inFlight = batch.get("inFlight").asInt();
        TicketProtocol tickets = sdk.getTicketProtocol();
        // Requests are made on this thread, which leaves the SDK's dispatcher free to read replies.
        Semaphore window = new Semaphore(inFlight);
        AtomicInteger accepted = new AtomicInteger();
        for (int serial = first; serial < end; serial++) {
            window.acquire();
            tickets.sendExtSettlementAsync(settlement(serial)).whenComplete((reply, failure) -> {
                if (failure == null && "accepted".equalsIgnoreCase(String.valueOf(reply.getStatus()))) {
                    accepted.incrementAndGet();
                }
                window.release();
            });
        }
        window.acquire(inFlight);
        return accepted.get();
    }

    private static ExtSettlementRequest settlement(int serial) {
        return ExtSettlementRequest.newBuilder()
                .setSettlementId("settlement-" + serial)
                .setDetails(TicketExtSettlementDetails.newBuilder()
                        .setTicketId("ticket-" + serial)
                        .setTicketSignature("c2lnbmF0dXJl")
                        .setPayout(CashPayout.newBuilder().setCurrency("EUR").setAmount(AMOUNT).build())
                        .build())
                .build();
    }
}
