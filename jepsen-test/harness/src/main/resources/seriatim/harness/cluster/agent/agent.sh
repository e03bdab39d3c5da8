#!/usr/bin/env bash
# The harness's hands on one node's machine, for one session. It is sent on standard input, after
# the other scripts in this folder, and is not installed.
#
# Its arguments are SILENCE_SECONDS, KIND and the folder ROOT. The kinds are:
#   host     a machine reached over SSH, where sudo gives root
#   sandbox  namespaces that are this node's own
#   shared   the harness's own machine, whose network must not be touched
#
# A request on standard input is a count and that many words, each ended by NUL: a verb and its
# arguments, which are never parsed as shell. The reply is some lines and "@seriatim done STATUS".
# Standard error is the node's log. When the input ends or falls silent, the machine is cleaned.
#
# shellcheck disable=SC2317 # The do_ functions are called by name.
KIND=$2
ROOT=$3 # On a host, it is locked while a run holds it.
PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin
locked='' owned=''

as_root() {
  if [ "$KIND" = host ] && [ "$EUID" != 0 ]; then LC_ALL=C sudo -n "$@" 9<&-; else LC_ALL=C "$@" 9<&-; fi
}

# do_lock WAIT_SECONDS. Exits with 75 and prints the owner if another session holds the host.
do_lock() {
  until [ -n "$locked" ]; do
    as_root mkdir -p -m 755 "$ROOT" || return
    exec 9<"$ROOT" || return
    flock -w "$1" 9 || { cat "$ROOT/owner" 2>/dev/null; return 75; }
    # The session that we waited for has removed the folder that we locked.
    if [ "/proc/$$/fd/9" -ef "$ROOT" ]; then locked=yes; fi
  done
}

# do_claim OWNER. Removes what an earlier run left, and makes the node's folder.
do_claim() {
  owned=yes
  if [ "$KIND" = host ]; then notice_nft && sweep && as_root chown "$EUID" "$ROOT" || return; fi
  mkdir -m 755 "$ROOT/pids" && mkdir -m 700 "$ROOT/work" && (umask 022 && printf '%s\n' "$1" >"$ROOT/owner")
}

# do_adopt OWNER. After a boot, takes the folder back unless another run has had it since.
do_adopt() {
  [ "$(cat "$ROOT/owner" 2>/dev/null)" = "$1" ] && owned=yes && notice_nft
}

# Gives the nodes' output a file on the host too, where it can go once this session has ended.
do_keep_output() {
  (umask 077 && : >"$ROOT/output.log")
}

# Makes the end of this session leave the node and its folder as they are, for the next run to remove.
do_leave() {
  locked='' owned=''
  exec 9<&-
}

# The network is healed whatever else fails. A process that waits for a frozen disk cannot die.
sweep() {
  local healed=0
  do_heal >/dev/null || healed=$?
  thaw_disk
  end_all_trees
  remove_disk && as_root rm -rf --one-file-system "$ROOT/work" "$ROOT/pids" "$ROOT/owner" "$ROOT/output.log" &&
    return "$healed"
}

do_release() {
  if [ -n "$owned" ]; then sweep || return; fi
  # A link or a mount point is how a user chooses the disk under test, and stays.
  if [ -n "$locked" ] && [ ! -L "$ROOT" ] && ! mountpoint -q "$ROOT"; then
    as_root rmdir --ignore-fail-on-non-empty "$ROOT" || return
  fi
  do_leave
}

do_wipe() {
  end_all_trees
  find "$ROOT/work/" -xdev -mindepth 1 -delete
}

do_run() {
  LC_ALL=C "$@" 9<&-
}

do_sudo() {
  as_root "$@"
}

finish() {
  trap '' HUP INT PIPE TERM
  echo '@seriatim closing' >&3 2>/dev/null # The exits that follow are not the node's own.
  do_release </dev/null >/dev/null 2>&1
}

# serve SILENCE_SECONDS. A count of 0 is a heartbeat.
serve() {
  local count word words
  exec 3>&1 4>&2
  trap finish EXIT
  printf '\n@seriatim done 0\n'
  while IFS= read -r -d '' -t "$1" count; do
    words=()
    while [ ${#words[@]} -lt "$count" ]; do
      IFS= read -r -d '' -t "$1" word || return
      words+=("$word")
    done
    [ "$count" = 0 ] && continue
    "do_${words[0]}" "${words[@]:1}" </dev/null 2>&1
    printf '\n@seriatim done %d\n' $?
  done
}

serve "$1"
