package seriatim.node.net;

import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a client has settled about its connection: the secret, the RESP version and a name. */
final class Greeting {
  private static final int MAX_NAME_BYTES = 1024;
  private static final String BUILD =
      Objects.requireNonNullElse(Greeting.class.getPackage().getImplementationVersion(), "0.0.0");

  private final Endpoint connection;
  private final @Nullable Secret secret;
  private final long id;
  private boolean authenticated;
  private int version = 2;
  private byte @Nullable [] name;

  /** {@code id} tells this connection from all others since the node started. */
  Greeting(Endpoint connection, @Nullable Secret secret, long id) {
    this.connection = connection;
    this.secret = secret;
    this.id = id;
    this.authenticated = secret == null;
  }

  boolean isAuthenticated() {
    return authenticated;
  }

  /** Returns the version of RESP that replies are written in. */
  int version() {
    return version;
  }

  /** {@code HELLO [version [AUTH user secret] [SETNAME name]]}. An error changes nothing. */
  void hello(List<byte[]> words) {
    String wanted = words.size() > 1 ? Text.keyword(words.get(1)) : Integer.toString(version);
    if (!wanted.equals("2") && !wanted.equals("3")) {
      error("NOPROTO", "unsupported protocol version: this node speaks 2 and 3");
      return;
    }
    boolean proved = authenticated;
    byte[] newName = name;
    for (int at = 2; at < words.size(); ) {
      String option = Text.keyword(words.get(at));
      if (option.equals("AUTH") && at + 2 < words.size()) {
        if (!acceptsSecret(Text.keyword(words.get(at + 1)), words.get(at + 2))) {
          return;
        }
        proved = true;
        at += 3;
      } else if (option.equals("SETNAME") && at + 1 < words.size()) {
        newName = words.get(at + 1);
        at += 2;
      } else {
        error("ERR", "syntax error in HELLO: its options are AUTH user secret, and SETNAME name");
        return;
      }
    }
    if (!proved) {
      error("NOAUTH", "this node requires its secret: send HELLO with AUTH, or AUTH first");
    } else if (rename(newName)) {
      authenticated = true;
      version = Integer.parseInt(wanted);
      describeServer(connection.output());
    }
  }

  /** {@code AUTH [user] secret}. */
  void auth(List<byte[]> words) {
    String user = words.size() == 2 ? "DEFAULT" : Text.keyword(words.get(1));
    if (acceptsSecret(user, words.get(words.size() - 1))) {
      authenticated = true;
      Resp.status(connection.output(), "OK");
    }
  }

  /** {@code CLIENT subcommand ...}. */
  void client(List<byte[]> words) {
    switch (Text.keyword(words.get(1))) {
      case "SETINFO" -> Resp.status(connection.output(), "OK");
      case "SETNAME" -> {
        if (rename(words.size() > 2 ? words.get(2) : null)) {
          Resp.status(connection.output(), "OK");
        }
      }
      case "GETNAME" -> Resp.bulkOrNil(connection.output(), version, name);
      case "ID" -> Resp.integer(connection.output(), id);
      default ->
          error("ERR", "unknown subcommand: CLIENT takes only SETNAME, GETNAME, SETINFO and ID");
    }
  }

  /** Returns whether the secret is right, and otherwise writes the error. */
  private boolean acceptsSecret(String user, byte[] offered) {
    if (secret == null) {
      error("ERR", "AUTH was sent, but this node has no secret");
      return false;
    }
    if (!user.equals("DEFAULT") || !secret.matches(offered)) {
      error("WRONGPASS", "that is not this node's secret");
      return false;
    }
    return true;
  }

  /** Returns whether the name was taken, and otherwise writes the error. An empty one is none. */
  private boolean rename(byte @Nullable [] newName) {
    if (newName != null && newName.length > MAX_NAME_BYTES) {
      error("ERR", "the name is longer than " + MAX_NAME_BYTES + " bytes");
      return false;
    }
    name = newName == null || newName.length == 0 ? null : newName;
    return true;
  }

  /** Any member serves any key by itself, which libraries know as a standalone master. */
  private void describeServer(ByteBuf out) {
    Resp.map(out, version, 7);
    bulks(out, "server", "scabd", "version", BUILD, "proto");
    Resp.integer(out, version);
    bulks(out, "id");
    Resp.integer(out, id);
    bulks(out, "mode", "standalone", "role", "master", "modules");
    Resp.array(out, 0);
  }

  private static void bulks(ByteBuf out, String... texts) {
    for (String text : texts) {
      Resp.bulk(out, text);
    }
  }

  private void error(String code, String text) {
    Resp.error(connection.output(), code, text);
  }
}
