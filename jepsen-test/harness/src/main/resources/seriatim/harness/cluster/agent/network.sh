#!/usr/bin/env bash
# The agent's part for the network. The harness writes the rules; this undoes and counts them.
QDISC=5e71 # The handle by which our root qdisc is known.

# do_join NAME ADDRESS HOSTS. Makes a sandbox's namespaces look like a host. Its name is a courtesy
# to programs that look themselves up, so the run goes on without one.
do_join() {
  [ "$KIND" = sandbox ] || return 1
  printf '%s\n' 'link set lo up' 'link set eth0 addrgenmode none' "address add $2/24 dev eth0" 'link set eth0 up' |
    ip -force -batch - 2>/dev/null
  printf '%s\n' "$3" >"$ROOT/pids/hosts"
  { mount --no-mtab --bind "$ROOT/pids/hosts" /etc/hosts && hostname "$1"; } 2>/dev/null
  ip -o address show dev eth0 up | grep -qF " $2/24 "
}

do_tc() {
  as_root tc -batch - <<<"$1"
}

# Ends any network fault, and prints its counters as they stood.
do_heal() {
  local type handle device
  [ "$KIND" != shared ] || return 0
  do_counters
  as_root nft 'add table inet seriatim; delete table inet seriatim' || return # There may be none.
  while read -r _ type handle _ device _; do
    if [ "$type $handle" = "prio $QDISC:" ]; then as_root tc qdisc delete dev "$device" root || return; fi
  done <<<"$(tc qdisc show 2>/dev/null)"
}

do_counters() {
  as_root nft list counter inet seriatim struck 2>/dev/null
  tc -s qdisc show 2>/dev/null | grep -A 1 "^qdisc netem .* parent $QDISC:"
  return 0
}

# Each trial changes nothing outside a namespace of its own, and says why if it fails.

do_try_drop() {
  as_root nft --check 'table inet seriatim_trial { counter struck { }; chain faults {
    type filter hook input priority -10; numgen random mod 100 < 5 counter name struck drop; }; }'
}

do_try_delay() {
  as_root unshare --net sh -ec 'tc qdisc add dev lo root handle 1: prio
    tc qdisc add dev lo parent 1:1 netem delay 1ms
    tc filter add dev lo parent 1: protocol ip u32 match ip dport 1 0xffff flowid 1:1'
}

# Closes a connection that waits for an answer. Where that cannot be set up, the fault's own count decides.
do_try_reset() {
  as_root unshare --net true 2>/dev/null || return 0
  # shellcheck disable=SC2016 # For the inner shell.
  as_root unshare --net bash -c '
    ip link set lo up && nft "table inet t { chain c { type filter hook input priority 0; drop; }; }" || exit 0
    { : </dev/tcp/127.0.0.1/9; } 2>/dev/null &
    trap "kill $! 2>/dev/null" EXIT
    until [ -n "$(ss -Htn state syn-sent)" ] || [ $SECONDS -gt 10 ]; do sleep 0.01; done
    ss -KHtn state syn-sent >/dev/null
    [ -z "$(ss -Htn state syn-sent)" ] || { echo "a socket stayed open"; exit 1; }'
}
