#!/usr/bin/env bash
# The agent's part for finding out whether a machine is fit for a run.

# Prints what the preflight needs to know, as lines of "name value".
do_facts() {
  local tool
  echo "user $(id -un)"
  echo "connection $SSH_CONNECTION"
  as_root true >/dev/null 2>&1 && echo 'root yes'
  for tool in nft ip ss flock setsid; do
    [ -x "$(command -v "$tool")" ] && echo "tool $tool"
  done
  [ -z "$(listener_language)" ] || echo 'tool listener'
  sed -nE "s/[\"']//g; s/^(ID|ID_LIKE|VERSION_ID)=/os-\1 /p" /etc/os-release 2>/dev/null
  as_root find "$ROOT/" -mindepth 1 -maxdepth 1 ! -name work ! -name pids ! -name owner ! -name disk \
    ! -name disk.img ! -name output.log ! -name lost+found -printf 'foreign %f\n' 2>/dev/null
  ip -o address show up scope global 2>/dev/null | while read -r _ _ _ address _; do
    echo "address ${address%/*}"
  done
}

# do_javas PLACE. Prints a line for each Java there: its version, a tab and its path.
do_javas() {
  local java version
  "javas_$1" | while IFS= read -r java; do
    [ -x "$java" ] && version=$("$java" -XX:-UsePerfData -version 2>&1 </dev/null 9<&- | grep -m 1 ' version "') &&
      printf '%s\t%s\n' "$version" "$java"
  done
  return 0
}

javas_session() {
  command -v java
  [ -z "${JAVA_HOME:-}" ] || echo "$JAVA_HOME/bin/java"
}

# A command over SSH gets no login shell. Installers write to its files, or to an interactive shell's.
# What those files start may hold their output open, so that goes to a file.
javas_login() {
  local flag name value seen=$ROOT/pids/environment
  for flag in -l -i; do
    (umask 077 && exec setsid -w timeout -s KILL 10 "${SHELL:-bash}" "$flag" -c 'echo; env' >"$seen" 2>/dev/null 3>&- 4>&- 9<&-)
    while IFS='=' read -r name value; do
      case $name in
        PATH) PATH=$value command -v java ;;
        JAVA_HOME) echo "$value/bin/java" ;;
      esac
    done <"$seen"
    rm -f "$seen"
  done </dev/null 2>/dev/null | uniq
}

javas_packages() {
  printf '%s\n' /usr/lib/jvm/*/bin/java /usr/lib64/jvm/*/bin/java
}

# Bash can dial, but not listen. These take a greeting, an address and ports, and print "ready" with
# the last port. They greet each caller and leave the closing to it, so that no port is left in
# TIME_WAIT for the node to trip over. They end when nobody reads their output any more.
# shellcheck disable=SC2016 # This is Perl.
PERL_LISTENER='use Socket qw(:DEFAULT inet_pton); $| = 1; $SIG{PIPE} = "IGNORE";
  my ($greeting, $address, @ports) = @ARGV;
  my ($family, $pack) = $address =~ /:/ ? (AF_INET6, \&pack_sockaddr_in6) : (AF_INET, \&pack_sockaddr_in);
  my ($all, @servers, @held) = ("");
  for my $port (@ports) {
    my $server;
    socket($server, $family, SOCK_STREAM, 0) && setsockopt($server, SOL_SOCKET, SO_REUSEADDR, 1)
      && bind($server, $pack->($port, inet_pton($family, $address))) && listen($server, 128) or die "port $port: $!\n";
    vec($all, fileno $server, 1) = 1;
    push @servers, $server;
  }
  print "ready ", unpack("x2 n", getsockname $servers[-1]), "\n";
  vec($all, 1, 1) = 1;
  while (select(my $ready = $all, undef, undef, undef) > 0) {
    last if vec($ready, 1, 1);
    for (grep { vec($ready, fileno $_, 1) } @servers) {
      accept(my $caller, $_) or next;
      syswrite($caller, "$greeting\n");
      push @held, $caller;
    }
  }'
PYTHON_LISTENER='import select, socket, sys
greeting, address, servers, held = sys.argv[1], sys.argv[2], [], []
for port in sys.argv[3:]:
    servers.append(socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET))
    servers[-1].setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        servers[-1].bind((address, int(port)))
        servers[-1].listen(128)
    except OSError as error:
        sys.exit("port %s: %s" % (port, error.strerror))
print("ready", servers[-1].getsockname()[1], flush=True)
while True:
    for ready in select.select([1] + servers, [], [])[0]:
        if ready == 1:
            sys.exit()
        try:
            held.append(ready.accept()[0])
            held[-1].sendall(greeting.encode() + b"\n")
        except OSError:
            pass'

listener_language() {
  if LC_ALL=C perl -MSocket -e 1; then echo perl; elif python3 -c 'import select, socket'; then echo python3; fi 2>/dev/null
}

# do_listen GREETING ADDRESS PORT... Sets `listening` to the last port, which helps if that was given as 0.
do_listen() {
  local program=(perl -e "$PERL_LISTENER") said
  [ "$(listener_language)" = perl ] || program=(python3 -c "$PYTHON_LISTENER")
  exec 8< <(LC_ALL=C exec "${program[@]}" "$@" 2>&1 3>&- 4>&- 9<&-)
  listener=$!
  read -r said <&8
  listening=${said#ready }
  [ "$listening" != "$said" ] || { echo "$said"; return 1; }
}

do_stop_listening() {
  exec 8<&-
  wait "$listener" 2>/dev/null
  return 0
}

# do_dial SECONDS ADDRESS/PORT... Dials all at once, and prints each with its greeting or its error.
do_dial() {
  local target said
  for target in "${@:2}"; do
    {
      # shellcheck disable=SC2016 # For the inner shell.
      said=$(LC_ALL=C timeout "$1" bash -c 'read -r said </dev/tcp/"$0" && echo "$said"' "$target" 2>&1)
      [ $? != 124 ] || said='no answer'
      said=${said##*$'\n'}
      echo "$target ${said##*: }"
    } 8<&- 9<&- &
  done | cat
}
