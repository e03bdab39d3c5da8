package seriatim.harness.cluster.agent;

import java.io.IOException;

/** A machine's power. */
public interface PowerSwitch {
  /** Cuts it, with no shutdown. Returns whether the machine was running and is now seen off. */
  boolean off() throws IOException;

  /** Starts the machine unless it is running. Does not wait for the boot. */
  void on() throws IOException;
}
