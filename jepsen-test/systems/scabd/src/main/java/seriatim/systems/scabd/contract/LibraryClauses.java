package seriatim.systems.scabd.contract;

import java.util.List;
import seriatim.systems.scabd.RespWire;

/** What the client port promises to today's Redis libraries. */
final class LibraryClauses {
  private static final String SECRET = "s";

  private LibraryClauses() {}

  /** {@code HELLO} settles the secret, the version and the name together, or none of them. */
  static void hello(TestBed bed) throws Exception {
    bed.requirePastFirstRelease();
    Member member = bed.alone();
    member.start(config -> config.secret(SECRET));
    RespWire resp = member.connect();
    refuses(resp, "HELLO 3 SETNAME early", "NOAUTH");
    refuses(resp, "HELLO 3 SETNAME early AUTH default wrong", "WRONGPASS");
    refuses(resp, "HELLO 3 AUTH other s", "WRONGPASS");
    refuses(resp, "HELLO 4 AUTH default s", "NOPROTO");
    refuses(resp, "HELLO 3 AUTH default s SETNAME", "ERR");
    refuses(resp, "HELLO 3 AUTH default s SETNAME " + "n".repeat(1025), "ERR");
    refuses(resp, "GET k", "NOAUTH");
    Expect.same("the reply to AUTH", resp.call("AUTH", SECRET), RespWire.OK);
    Expect.same("the name after failed HELLOs", resp.call("CLIENT", "GETNAME"), RespWire.NIL);
    speaks(resp, 2);

    greets(resp, "HELLO 3 SETNAME me", 3);
    RespWire other = member.connect();
    greets(other, "hello 2 auth default s", 2);
    greets(resp, "HELLO", 3);
    Expect.same("the name", resp.call("CLIENT", "GETNAME"), RespWire.bulk("me"));
    Expect.same("another connection's name", other.call("CLIENT", "GETNAME"), RespWire.NIL);
    Expect.that(
        !resp.call("CLIENT", "ID").equals(other.call("CLIENT", "ID")), "connections' ids differ");
    greets(resp, "HELLO 2", 2);
  }

  private static void refuses(RespWire resp, String command, String code) throws Exception {
    Expect.error(RespWire.quote(command), resp.call(command.split(" ", -1)), code);
  }

  private static void greets(RespWire resp, String command, int version) throws Exception {
    String reply = resp.call(command.split(" ", -1));
    Expect.that(
        reply.startsWith(version == 2 ? "*" : "%")
            && reply.contains(RespWire.bulk("proto") + ":" + version + "\r\n"),
        command + " is answered with a map that gives the version " + version);
    speaks(resp, version);
  }

  private static void speaks(RespWire resp, int version) throws Exception {
    String nil = version == 2 ? RespWire.NIL : "_\r\n";
    String in = " in RESP" + version;
    Expect.same("an unwritten register" + in, resp.call("GET", "k"), nil);
    Expect.that(resp.call("SC.GET", "k", "0").startsWith("*3\r\n" + nil), "SC.GET gives nil" + in);
    Expect.same("the reply to SET" + in, resp.call("SET", "empty", ""), RespWire.OK);
    Expect.same("an empty value" + in, resp.call("GET", "empty"), RespWire.bulk(""));
    Expect.that(
        resp.call("INFO").matches(version == 2 ? "(?s)\\$.*" : "(?s)=\\d+\r\ntxt:.*"),
        "INFO is text" + in);
    Expect.that(
        resp.call("CONFIG", "GET", "save").startsWith(version == 2 ? "*2\r\n" : "%1\r\n"),
        "CONFIG GET gives a map" + in);
  }

  /** No part of a transaction takes effect, and the connection serves again once it is over. */
  static void transactions(TestBed bed) throws Exception {
    bed.requirePastFirstRelease();
    Member member = bed.alone();
    member.start();
    RespWire resp = member.connect();
    List<String> body =
        List.of(
            "multi\r\n",
            "SET k v\r\n",
            "NONSENSE\r\n",
            "HELLO 2\r\n",
            RespWire.command("SET", "k", bed.noise(70_000)),
            "MULTI\r\n",
            "SC.SET k v 0\r\n");
    for (String end : List.of("EXEC", "DISCARD", "exec")) {
      resp.send(String.join("", body) + end + "\r\n");
      for (String command : body) {
        Expect.error(RespWire.quote(command) + " in a transaction", resp.read(), "ERR");
      }
      String reply = resp.read();
      if (end.equals("DISCARD")) {
        Expect.same("the reply to DISCARD", reply, RespWire.OK);
      } else {
        Expect.error(end, reply, "EXECABORT");
      }
      Expect.same("a register that only transactions wrote", resp.call("GET", "k"), RespWire.NIL);
      refuses(resp, end, "ERR");
      Expect.same("the reply to a write after them", resp.call("SET", end, "v"), RespWire.OK);
    }
  }
}
