#!/bin/sh
# Read by bin/seriatim. The sandbox's nodes have addresses that only its own network can reach, and a
# running JVM cannot enter a network namespace. So the launcher starts the JVM inside one.
#
# shellcheck disable=SC2034 # The variables are for bin/seriatim.

# wants_sandbox ARGUMENTS... Whether they run a local cluster, and do not ask for relays.
wants_sandbox() {
  case ${1:-} in
    test | test-all) ;;
    bench) has_folder "$@"; return ;;
    *) return 1 ;;
  esac
  previous=
  for argument; do
    case $argument in
      --node | --node=* | --nodes | --nodes=* | --nodes-file | --nodes-file=* | -n* | --vagrant | --vagrant=*) return 1 ;;
    esac
    case $previous=$argument in
      --cluster=[Rr]* | *=--cluster=[Rr]*) return 1 ;;
    esac
    previous=$argument
  done
}

# has_folder ARGUMENTS... Whether --systems names a folder. The benchmark's other systems run on relays.
has_folder() {
  previous=
  for argument; do
    case $previous=$argument in --systems=*/* | *=--systems=*/*) return 0 ;; esac
    previous=$argument
  done
  return 1
}

# Tries all that the sandbox needs. Sets `unshare_flags` and `sandbox` to root or user if it works, and
# otherwise `sandbox` to what stands in the way, with the cure.
find_sandbox() {
  for need in unshare:util-linux ip:iproute2 ss:iproute2 nft:nftables; do
    if ! (PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin && command -v "${need%:*}" >/dev/null); then
      sandbox="it needs ${need%:*}. Install it: apt-get install ${need#*:}"
      return 1
    fi
  done
  # An ordinary user keeps the same id where unshare can do that, since some stores refuse to run as root.
  sandbox=root
  for flags in '' '--map-current-user --keep-caps' --map-root-user; do
    # shellcheck disable=SC2016,SC2086 # The script is for the inner shell, and the flags are words.
    if complaint=$(LC_ALL=C unshare $flags --net sh -ec 'PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin
        unshare --net --mount --uts true
        ip link add name br0 type bridge
        ip link add name v0 master br0 type veth peer name v1
        nft "table inet t { chain c { type filter hook input priority 0; counter drop; }; }"' 2>&1 </dev/null); then
      unshare_flags="$flags --net"
      return
    fi
    sandbox=user
  done
  complaint=$(printf '%s\n' "$complaint" | head -n 1)
  case $complaint in
    unshare:*) sandbox="namespaces are forbidden here ($complaint). Run as root, in a container with --privileged, or allow user namespaces: sysctl user.max_user_namespaces=1000, and on Ubuntu kernel.apparmor_restrict_unprivileged_userns=0" ;;
    *) sandbox="a trial of its network failed ($complaint). It needs a kernel with bridge, veth and nf_tables, and a working nft" ;;
  esac
  return 1
}

# exec_in_sandbox COMMAND... The process stays the same, so signals and the exit code are the command's.
exec_in_sandbox() {
  # shellcheck disable=SC2016,SC2086 # As above.
  exec unshare $unshare_flags sh -c 'PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin ip link set lo up || exit 255
    exec "$@"' sh "$@"
}
