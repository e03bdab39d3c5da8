#!/usr/bin/env bash
# The agent's part for the network. The harness writes the rules; this undoes and counts them.
QDISC=5e71 # The handle by which our root qdisc is known.
without_nft=''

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

# A host that may not use nft has none of our rules to remove, and can still make the other faults.
notice_nft() {
  as_root nft --check 'add table inet seriatim' >/dev/null 2>&1 || without_nft=yes
}

# Ends any network fault, and prints its counters as they stood.
do_heal() {
  local type handle device
  [ "$KIND" != shared ] || return 0
  do_counters
  # There may be no table.
  as_root nft 'add table inet seriatim; delete table inet seriatim' || [ -n "$without_nft" ] || return
  while read -r _ type handle _ device _; do
    if [ "$type $handle" = "prio $QDISC:" ]; then as_root tc qdisc delete dev "$device" root || return; fi
  done <<<"$(tc qdisc show 2>/dev/null)"
}

do_counters() {
  as_root nft list counter inet seriatim struck 2>/dev/null
  tc -s qdisc show 2>/dev/null | grep -A 1 "^qdisc netem .* parent $QDISC:"
  return 0
}

# Each trial touches only what it has made itself, and says why if it fails.

do_try_drop() {
  as_root nft --check 'table inet seriatim_trial { counter struck { }; chain faults {
    type filter hook input priority -10; numgen random mod 100 < 5 counter name struck drop; }; }'
}

do_try_delay() {
  as_root unshare --net sh -ec 'tc qdisc add dev lo root handle 1: prio
    tc qdisc add dev lo parent 1:1 netem delay 1ms
    tc filter add dev lo parent 1: protocol ip u32 match ip dport 1 0xffff flowid 1:1'
}

# Closes a connection of our own on loopback. Where that cannot be set up, the fault's own count decides.
do_try_reset() {
  local port said client status=0
  if [ "$KIND" = sandbox ]; then ip link set lo up; fi
  if do_listen trial 127.0.0.1 0 >/dev/null; then
    port=${listening:?}
    # shellcheck disable=SC2016 # For the inner shell.
    exec 7< <(exec timeout 20 bash -c 'exec </dev/tcp/127.0.0.1/"$0" && read -r _ && echo open && read -r _' \
      "$port" 2>/dev/null 3>&- 4>&- 8<&- 9<&-)
    if read -r -t 10 client <&7 && [ "$client" = open ]; then
      said=$(as_root ss -KHtn dst "127.0.0.1:$port" 2>&1 >/dev/null)
      if [ -n "$(ss -Htn state established dst "127.0.0.1:$port")" ]; then
        echo "${said:-a socket stayed open}"
        status=1
      fi
    fi
    exec 7<&-
  fi
  do_stop_listening
  return "$status"
}
