package seriatim.harness.cluster.agent;

import java.util.concurrent.CompletableFuture;

/**
 * A process tree that an agent has started.
 *
 * @param tag by which the agent knows it
 * @param exit the status of its first process
 */
public record Launch(String tag, CompletableFuture<Integer> exit) {}
