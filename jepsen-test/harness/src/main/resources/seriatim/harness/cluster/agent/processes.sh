#!/usr/bin/env bash
# The agent's part for processes. A command that it starts is a tree: that process and all that come of it.
#
# A daemon leaves its parent, its process group and its environment, so none of those can tell whose
# it is. It does inherit its resource limits. So each tree carries a random tag as its limit on file
# locks, which Linux does not enforce, and /proc shows who has that tag.

# Sets `state`, and `identity` to what no other process has had, even before a reboot.
inspect() {
  local stat fields boot
  { read -r stat <"/proc/$1/stat"; } 2>/dev/null || return 1
  read -r boot </proc/sys/kernel/random/boot_id
  read -ra fields <<<"${stat##*) }"
  state=${fields[0]} identity="$1 ${fields[19]} $boot"
}

# Whether the process just inspected is there. Its threads may outlast its death.
is_alive() {
  local threads=("/proc/$1/task"/*)
  [ "$state" != Z ] || [ ${#threads[@]} -gt 1 ]
}

# find_leader TAG. Sets `leader` if the tree's first process is still there.
find_leader() {
  local recorded
  { read -r recorded <"$ROOT/pids/$1"; } 2>/dev/null || return 1
  leader=${recorded%% *}
  inspect "$leader" && [ "$identity" = "$recorded" ] && is_alive "$leader"
}

# find_tree TAG. Sets `tree` to its processes, and fails if there are none.
find_tree() {
  local file pid found
  tree=()
  if find_leader "$1"; then tree=("$leader"); else leader=''; fi
  found=$(grep -ls "^Max file locks .* $1 " /proc/[0-9]*/limits)
  for file in $found; do
    pid=${file//[^0-9]/}
    if [ "$pid" != "$leader" ] && inspect "$pid" && is_alive "$pid"; then tree+=("$pid"); fi
  done
  [ ${#tree[@]} -gt 0 ]
}

# send SIGNAL TARGET... Root is for what a node has started with sudo.
send() {
  local target refused=()
  for target in "${@:2}"; do kill -s "$1" -- "$target" 2>/dev/null || refused+=("$target"); done
  # shellcheck disable=SC2016 # For the inner shell: not every host has a kill program.
  [ ${#refused[@]} = 0 ] || as_root bash -c 'kill -s "$0" -- "$@"' "$1" "${refused[@]}" 2>/dev/null
}

# do_signal TAG SIGNAL. The group goes first, as that takes no time. Exits with 3 if the tree had ended.
do_signal() {
  local status=3
  if find_leader "$1"; then
    status=0
    send "$2" "-$leader" "$leader"
  fi
  if find_tree "$1"; then send "$2" "${tree[@]}"; fi
  return "$status"
}

# do_end TAG. Kills the tree's group, and waits for nothing: whoever awaits its first process ends the rest.
do_end() {
  if find_leader "$1"; then send KILL "-$leader" "$leader"; fi
}

# do_pause TAG. Waits to see every thread stopped, also those of a child that was born meanwhile.
do_pause() {
  local pid threads deadline=$((SECONDS + 20))
  while [ "$SECONDS" -lt "$deadline" ]; do
    do_signal "$1" STOP || return
    threads=()
    for pid in "${tree[@]}"; do threads+=("/proc/$pid"/task/*/stat); done
    # A parent that waits in vfork for a stopped child shows as D, and gets no further.
    grep -qsE '\) [^TtZD] [^)]*$' "${threads[@]}" </dev/null || return 0
    sleep 0.005
  done
  return 3
}

end_tree() {
  local deadline=$((SECONDS + 30))
  while do_signal "$1" KILL; [ ${#tree[@]} -gt 0 ] && [ "$SECONDS" -lt "$deadline" ]; do sleep 0.01; done
}

end_all_trees() {
  local file
  for file in "$ROOT"/pids/[0-9]*; do
    if [ -e "$file" ]; then end_tree "${file##*/}"; fi
  done
}

# do_spawn TAG ROLE COMMAND... Starts a tree, and prints "@seriatim exited TAG STATUS" when its first
# process has ended. The rest of a node's tree ends with that. A set-up's may hold a daemon that the
# node needs, and stays until all trees are ended.
do_spawn() {
  local tag=$1 role=$2
  shift 2
  read -r _ < <(
    exec 9<&-
    # This tee goes on with the file when the session has gone, so the node never meets a broken pipe.
    if [ -e "$ROOT/output.log" ]; then exec 4> >(trap '' PIPE && exec tee -a "$ROOT/output.log" >&4 2>/dev/null 3>&- 4>&-); fi
    (
      ulimit -x "$tag" 2>/dev/null
      cd "$ROOT/work" && exec setsid -- "$@"
    ) >&4 2>&4 3>&- 4>&- &
    child=$!
    if inspect "$child"; then (umask 022 && echo "$identity" >"$ROOT/pids/$tag"); fi
    echo started
    wait "$child" 2>/dev/null
    status=$?
    if [ "$role" = node ]; then
      kill -KILL -- "-$child" 2>/dev/null
      end_tree "$tag"
      rm -f "$ROOT/pids/$tag"
    else
      # Its name is all that finds the rest. The id in it is free for others now.
      { : >"$ROOT/pids/$tag"; } 2>/dev/null
    fi
    echo "@seriatim exited $tag $status" >&3 2>/dev/null
  )
}

# do_connections TAG. Prints both ends of each TCP connection that the tree holds, as /proc writes them.
do_connections() {
  local pid held='' own peer inode
  find_tree "$1" || return 0
  for pid in "${tree[@]}"; do held+=$(ls -l "/proc/$pid/fd" 2>/dev/null); done
  grep -hsE '^ *[0-9]+: \S+ \S+ 01 ' /proc/net/tcp /proc/net/tcp6 | while read -r _ own peer _ _ _ _ _ _ inode _; do
    # An IPv4 address that is written as IPv6 ends in the same digits.
    if [[ $held == *"socket:[$inode]"* ]]; then echo "${own: -13} ${peer: -13}"; fi
  done
}
