package seriatim.node.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import seriatim.node.storage.MemoryDisk;
import seriatim.node.storage.StoreSettings;

class OutboxTest {
  private final Outbox outbox;

  OutboxTest() throws IOException {
    outbox = new Outbox(new MemoryDisk().newStore(StoreSettings.DEFAULT));
  }

  /** Returns the request id of each message that leaves, and the token of each operation. */
  private List<Long> drain() {
    List<Long> left = new ArrayList<>();
    outbox.drain(
        new Outbox.Exit() {
          @Override
          public void send(int to, Message message) {
            left.add(message.rid());
          }

          @Override
          public void answer(Operation operation, Outcome outcome) {
            left.add(operation.request.token());
          }
        });
    return left;
  }

  @Test
  void whatNobodyWaitsForAnyLongerIsDropped() {
    for (long ms = 99; ms <= 101; ms++) {
      outbox.send(1, new Message.Ack(1, ms), ms);
      Request request = new Request(Key.NONE, null, 1000 + ms);
      outbox.answer(
          new Operation(request, ms, 2000, new Counters("read"), outcome -> {}),
          Outcome.ok(null, 1, 2));
    }
    outbox.expire(100, 2100);
    assertThat(drain()).containsExactly(100L, 101L, 1101L);
  }

  @Test
  void onlySoManyMessagesAreHeld() {
    for (int rid = 0; rid <= 1 << 17; rid++) {
      outbox.send(1, new Message.Ack(1, rid), 0);
    }
    assertThat(drain().size()).isEqualTo(1 << 17);
  }
}
