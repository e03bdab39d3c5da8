#!/usr/bin/env bash
# Read by the scripts that test on vagrant/local-hosts. It brings up n1 to n3, until the script ends.
# That needs root or sudo, and the packages iproute2, nftables, openssh-server, procps and sudo.

scratch=$(mktemp -d)
harness=''
passed=0
export SERIATIM_HOSTS=ci-$$

local_hosts() {
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" env "SERIATIM_HOSTS=$SERIATIM_HOSTS" vagrant/local-hosts "$@"
}

finish() {
  [ -z "$harness" ] || kill -KILL "$harness" 2>/dev/null || true
  local_hosts down
  rm -rf "$scratch"
}
trap finish EXIT

fail() {
  echo "FAILED: $*" >&2
  tail -n 40 "$scratch"/*.out >&2
  exit 1
}

pass() {
  passed=$((passed + 1))
  printf '[%3d s] ok: %s\n' "$SECONDS" "$*"
}

await() {
  local deadline=$((SECONDS + 240))
  until "$@"; do
    [ "$SECONDS" -lt "$deadline" ] || fail "waited in vain for: $*"
    sleep 0.2
  done
}

# on HOST SCRIPT, as root
on() {
  ssh -n -F "$config" -o ControlMaster=auto -o "ControlPath=$scratch/%n" -o ControlPersist=600 "root@$1" "$2"
}

# All that a run could leave behind. The brackets keep the pattern from matching this command.
snapshot() {
  local host
  for host in n1 n2 n3; do
    on $host 'nft --stateless list ruleset; tc qdisc show; ss -Hltn; ls -A /var/lib /var/tmp /home/tester /run/lock
      find /tmp -type f; grep seriatim/disk /proc/mounts; ps -o args= -u tester | grep -v "^sshd\|defunct"
      ps -eo args= | grep "[s]eriatim-agent\|[s]cabd" || true'
  done
}

# The last processes of a session that has closed may take a moment to go.
is_as() {
  [ "$(snapshot)" = "$1" ]
}

is_clean() {
  is_as "${clean:?}"
}

# exits_with STATUS COMMAND...
exits_with() {
  local status=0
  "${@:2}" >"$scratch/run.out" 2>&1 || status=$?
  [ "$status" = "$1" ] || fail "exit code $status, not $1, from: ${*:2}"
}

# expect STATUS ARGUMENTS...
expect() {
  exits_with "$1" ./seriatim test --ssh-config "$config" --store "$scratch/store" "${@:2}"
}

said() {
  grep -q -- "$1" "$scratch/run.out" || fail "the output lacks: $1"
}

ends_with() {
  local status=0
  wait "$harness" 2>/dev/null || status=$?
  harness=''
  [ "$status" = "$1" ] || fail "exit code $status, not $1"
}

SERIATIM_BUILD_ONLY=1 ./seriatim
config=$(local_hosts up 3 | tail -n 1)
