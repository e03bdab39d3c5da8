package seriatim.harness.cluster.ssh;

import static seriatim.harness.cluster.agent.Output.oneLine;

import seriatim.harness.cluster.agent.NoAgent;

/** The cause and the cure of a failure to start a host's agent. */
final class LoginAdvice {
  /** Any other status is that of the command on the host, so the login itself has worked. */
  private static final int SSH_FAILED = 255;

  private static final String ONLY_IF_INTERACTIVE =
      "Put `case $- in *i*) ;; *) return ;; esac` at the top of ~/.bashrc, so that the rest runs only for a person.";

  private LoginAdvice() {}

  static String of(NoAgent failure) {
    String quoted = failure.lastLine().isEmpty() ? ". " : " (" + failure.lastLine() + "). ";
    return switch (failure.cause()) {
      case OTHER_SHELL ->
          "the user's start-up files start another shell, which takes the place of the harness's command. "
              + ONLY_IF_INTERACTIVE;
      case SILENT ->
          "the login does not get as far as running a command"
              + quoted
              + "Do the user's start-up files wait for something? "
              + ONLY_IF_INTERACTIVE
              + SshOptions.IF_SLOW;
      case ENDED -> ofEnded(failure, quoted);
    };
  }

  private static String ofEnded(NoAgent failure, String quoted) {
    String said = failure.said();
    if (said.matches("(?s).*\\b(bash|ssh): (command )?not found.*")) {
      return "a program is missing" + quoted + "Hosts need bash, and this machine needs ssh.";
    }
    if (failure.status() != SSH_FAILED) {
      return "the login works, but the user's shell runs no command"
          + quoted
          + "If that shell is nologin or false, run `usermod --shell /bin/bash USER` there, or choose another --username."
          + " If not, a start-up file such as ~/.bashrc ends it, or sshd forces another command.";
    }
    if (said.contains("Host key verification failed")) {
      return "its host key is unknown or has changed"
          + quoted
          + "Connect once with ssh, and check and accept the key.";
    }
    if (said.contains("Permission denied (") || said.contains("Too many authentication failures")) {
      return "the key was refused ("
          + oneLine(said.replaceAll("(?m)^@.*", ""))
          + "). Check --username and --ssh-private-key; a key with a passphrase needs ssh-add.";
    }
    if (said.contains("bad configuration options") || said.contains("Bad owner or permissions")) {
      return "ssh rejects its config (" + oneLine(said) + "). Correct that file.";
    }
    return "unreachable over SSH"
        + quoted
        + "Check the name, that the host is up and runs sshd, and --ssh-config.";
  }
}
