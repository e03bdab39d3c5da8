package seriatim.harness.api;

/**
 * One session, which is one process of the history. The harness calls it from one thread at a time
 * and names the node for each operation; the session must keep its order when the node changes.
 *
 * <p>Each call should return within about {@link Settings#opTimeout}, and must never send a write
 * twice. After {@link Completion#info}, or an exception, which counts the same, the harness closes
 * the client and opens another.
 */
public interface Client extends AutoCloseable {
  Completion read(String node, String key);

  Completion write(String node, String key, String value);

  @Override
  void close();

  /** A client whose session is a logical time, which another session can take over. */
  interface CarriesToken extends Client {
    /** Orders this client's later operations after all that ended by {@code logicalTime}. */
    void follow(long logicalTime);
  }

  /** A client of a store that has compare-and-set. Every workload then uses that too. */
  interface WithCas extends Client {
    /**
     * Writes {@code value} if the register holds {@code expected}, in one atomic step. It ends as a
     * write does, or with {@link Completion#mismatch}.
     */
    Completion cas(String node, String key, String expected, String value);
  }
}
