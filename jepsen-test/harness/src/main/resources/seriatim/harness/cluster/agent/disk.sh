#!/usr/bin/env bash
# The agent's part for disks. The node's folder can be on ext4 in an image file, $ROOT/disk.img, which
# is mounted on $ROOT/disk. The image is sparse, so it takes only the room that the node uses.
#
# Freezing the node's own file system would sync it, and then block writes. A disk that stalls does
# neither: writes reach the page cache, and syncs wait. So for stalls the node's folder is on a second
# image inside the first, mounted on $ROOT/disk/inner, and the outer one is frozen.
DISK_MIB=8192
stalled=''

# is_mounted FOLDER. The guard of all that follows: without its image, the folder belongs to another disk.
is_mounted() {
  [ -f "$ROOT/disk.img" ] && [ ! -L "$ROOT/disk" ] &&
    [[ $(findmnt -n -o SOURCE --mountpoint "$1" 2>/dev/null) == /dev/loop* ]]
}

# Sets `disk` to the file system that holds the node's folder.
find_disk() {
  for disk in "$ROOT/disk/inner" "$ROOT/disk"; do
    if is_mounted "$disk"; then return; fi
  done
  echo "the node's disk is not mounted"
  return 1
}

# make_image FOLDER MIB
make_image() {
  truncate -s "$2M" "$1.img" && mkdir "$1" &&
    mkfs.ext4 -q -F -m 0 -E "nodiscard,lazy_itable_init,lazy_journal_init,root_owner=$EUID:${GROUPS[0]}" "$1.img" &&
    mount_image "$1"
}

# The kernel frees the loop device when the file system is unmounted.
mount_image() {
  as_root mount --no-mtab -t ext4 -o loop,noinit_itable,noatime "$1.img" "$1"
}

# do_disk_make [stallable]
do_disk_make() {
  if [ "${1:-}" = stallable ]; then
    make_image "$ROOT/disk" $((2 * DISK_MIB)) && make_image "$ROOT/disk/inner" "$DISK_MIB"
  else
    make_image "$ROOT/disk" "$DISK_MIB"
  fi && find_disk && mkdir -m 700 "$disk/work" && rmdir "$ROOT/work" && ln -s "${disk#"$ROOT/"}/work" "$ROOT/work"
}

do_disk_mount() {
  mount_image "$ROOT/disk" || return
  if [ -f "$ROOT/disk/inner.img" ]; then mount_image "$ROOT/disk/inner"; fi
}

# unmount_disk [FLAG]. The flag is for the last try, after five seconds.
unmount_disk() {
  local tries disk
  while find_disk >/dev/null; do
    for ((tries = 0; tries < 100; tries++)); do
      as_root umount --no-mtab "$disk" 2>/dev/null && continue 2
      sleep 0.05
    done
    as_root umount --no-mtab "$@" "$disk" || return
  done
}

# If someone else's process is in there, the disk goes when that leaves.
remove_disk() {
  [ -e "$ROOT/disk.img" ] || [ -e "$ROOT/disk" ] || return 0
  unmount_disk --lazy && as_root rm -df "$ROOT/disk" "$ROOT/disk.img"
}

# Makes the set-up durable. What the node writes from now on is the node's to sync.
do_sync() {
  [ -e "$ROOT/pids/set-up" ] || : >"$ROOT/pids/set-up"
  sync -f "$ROOT/work/" "$ROOT/"
}

# do_disk_used FOLDER. Prints a file that the node has written there since its set-up, if it can look.
do_disk_used() {
  [ -n "$stalled" ] || as_root find "$ROOT/work/$1/" -type f -newer "$ROOT/pids/set-up" -print -quit 2>/dev/null
  return 0
}

do_disk_stall() {
  find_disk && [ "$disk" != "$ROOT/disk" ] && as_root fsfreeze --freeze "$ROOT/disk" && stalled=yes
}

thaw_disk() {
  if is_mounted "$ROOT/disk"; then as_root fsfreeze --unfreeze "$ROOT/disk" 2>/dev/null; fi
  stalled=''
}

# Takes every free block, and succeeds once a write of one more has failed.
do_disk_fill() {
  find_disk || return
  fallocate -l "${DISK_MIB}M" "$disk/filler" 2>/dev/null
  LC_ALL=C dd if=/dev/zero of="$disk/last-blocks" bs=4k count=16k 2>&1 | grep 'No space left'
}

do_disk_heal() {
  thaw_disk
  find_disk || return
  [ -e "$disk/filler" ] || return 0
  # The blocks are free, also after a power cut, only once the journal says so. A sync of ours commits it.
  rm -f "$disk/filler" "$disk/last-blocks" && dd if=/dev/null of="$disk/healed" conv=fsync status=none && rm "$disk/healed"
}

# shut_down FOLDER. EXT4_IOC_SHUTDOWN with NOLOGFLUSH stops a file system dead, so that what was not
# synced is gone. It works on a frozen one too.
shut_down() {
  # shellcheck disable=SC2016 # This is Perl.
  is_mounted "$1" && as_root perl -e 'open(my $disk, "<", $ARGV[0]) or die "$!\n";
    (stat $disk)[0] != (stat "$ARGV[0]/..")[0] or die "not a mount point\n";
    my $how = pack("L", 2);
    ioctl($disk, 0x8004587d, $how) or die "cannot shut the file system down: $!\n"' "$1"
}

# A power cut. Once the outer file system is down, nothing of an inner one can reach its image.
do_disk_cut() {
  shut_down "$ROOT/disk" || return
  thaw_disk
  end_all_trees
  unmount_disk
}

# Tries all of it on a small image, and sees that a cut keeps what was synced and loses the rest.
do_try_disk() {
  local ROOT DISK_MIB=16 said status
  ROOT=$(mktemp -d /var/tmp/seriatim-trial.XXXXXX 2>/dev/null || mktemp -d) || return
  said=$({
    mkdir "$ROOT/work" && do_disk_make stallable && do_disk_fill >/dev/null && do_disk_heal &&
      echo synced >"$ROOT/work/kept" && : >"$ROOT/work/lost" && sync -f "$ROOT/work/" &&
      echo unsynced >>"$ROOT/work/lost" && do_disk_stall && do_disk_cut && do_disk_mount &&
      [ -s "$ROOT/work/kept" ] && [ ! -s "$ROOT/work/lost" ]
  } 2>&1)
  status=$?
  thaw_disk
  remove_disk && rm -rf --one-file-system "$ROOT"
  [ "$status" = 0 ] || echo "${said:-a trial cut did not lose what it should}"
  return "$status"
}
