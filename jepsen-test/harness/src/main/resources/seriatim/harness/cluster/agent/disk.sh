#!/usr/bin/env bash
# The agent's part for disks. The node's folder can be on ext4 in an image file, $ROOT/disk.img, which
# is mounted on $ROOT/disk. The image is sparse, so it takes only the room that the node uses.
DISK_SIZE=8G

# The guard of all that follows: without the image, that folder belongs to one of the machine's own disks.
has_disk() {
  [ -f "$ROOT/disk.img" ] && [ ! -L "$ROOT/disk" ] && mountpoint -q "$ROOT/disk" 2>/dev/null &&
    [[ $(findmnt -n -o SOURCE --mountpoint "$ROOT/disk") == /dev/loop* ]]
}

require_disk() {
  has_disk || { echo "the node's disk is not mounted"; return 1; }
}

do_disk_make() {
  truncate -s "$DISK_SIZE" "$ROOT/disk.img" && mkdir "$ROOT/disk" &&
    mkfs.ext4 -q -F -m 0 -E "nodiscard,lazy_itable_init,lazy_journal_init,root_owner=$EUID:${GROUPS[0]}" "$ROOT/disk.img" &&
    do_disk_mount && mkdir -m 700 "$ROOT/disk/work" && rmdir "$ROOT/work" && ln -s disk/work "$ROOT/work"
}

# The kernel frees the loop device when the file system is unmounted.
do_disk_mount() {
  as_root mount --no-mtab -t ext4 -o loop,noinit_itable "$ROOT/disk.img" "$ROOT/disk"
}

unmount_disk() {
  local tries
  for ((tries = 0; tries < 100; tries++)); do
    has_disk || return 0
    as_root umount --no-mtab "$ROOT/disk" 2>/dev/null || sleep 0.05
  done
  as_root umount --no-mtab "$ROOT/disk"
}

remove_disk() {
  [ -e "$ROOT/disk.img" ] || [ -e "$ROOT/disk" ] || return 0
  unmount_disk && as_root rm -df "$ROOT/disk" "$ROOT/disk.img"
}

# Makes the set-up durable. What the node writes from now on is the node's to sync.
do_sync() {
  [ -e "$ROOT/pids/set-up" ] || : >"$ROOT/pids/set-up"
  sync -f "$ROOT/work/" "$ROOT/"
}

# Prints a file that the node has written since its set-up, if there is one.
do_disk_used() {
  as_root find "$ROOT/work/" -type f -newer "$ROOT/pids/set-up" -print -quit 2>/dev/null
  return 0
}

do_disk_stall() {
  require_disk && as_root fsfreeze --freeze "$ROOT/disk"
}

thaw_disk() {
  if has_disk; then as_root fsfreeze --unfreeze "$ROOT/disk" 2>/dev/null; fi
  return 0
}

# Takes every free block, and succeeds once a write of one more has failed.
do_disk_fill() {
  require_disk || return
  fallocate -l "$DISK_SIZE" "$ROOT/disk/filler" 2>/dev/null
  LC_ALL=C dd if=/dev/zero of="$ROOT/disk/last-blocks" bs=4k count=16k 2>&1 | grep 'No space left'
}

do_disk_heal() {
  thaw_disk
  require_disk && rm -f "$ROOT/disk/filler" "$ROOT/disk/last-blocks" || return
  # The blocks are free, also after a power cut, only once the journal says so. Syncing one file of
  # ours commits it, and leaves the node's unsynced data as it is.
  dd if=/dev/null of="$ROOT/disk/healed" conv=fsync status=none && rm "$ROOT/disk/healed"
}

# A power cut: EXT4_IOC_SHUTDOWN with NOLOGFLUSH stops the file system dead, so that what was not
# synced is gone. It works on a frozen one too.
do_disk_cut() {
  require_disk || return
  # shellcheck disable=SC2016 # This is Perl.
  as_root perl -e 'open(my $disk, "<", $ARGV[0]) or die "$!\n";
    (stat $disk)[0] != (stat "$ARGV[0]/..")[0] or die "not a mount point\n";
    my $how = pack("L", 2);
    ioctl($disk, 0x8004587d, $how) or die "cannot shut the file system down: $!\n"' "$ROOT/disk" || return
  thaw_disk
  end_all_trees
  unmount_disk
}

# Tries all of it on a small image, and sees that a cut keeps what was synced and loses the rest.
do_try_disk() {
  local ROOT DISK_SIZE=16M said status
  ROOT=$(mktemp -d /var/tmp/seriatim-trial.XXXXXX 2>/dev/null || mktemp -d) || return
  said=$({
    mkdir "$ROOT/work" && do_disk_make && echo synced >"$ROOT/work/kept" && do_disk_stall && thaw_disk &&
      do_disk_fill >/dev/null && do_disk_heal && echo unsynced >"$ROOT/work/lost" && do_disk_cut && do_disk_mount &&
      [ -s "$ROOT/work/kept" ] && [ ! -s "$ROOT/work/lost" ]
  } 2>&1)
  status=$?
  thaw_disk
  remove_disk && rm -rf --one-file-system "$ROOT"
  [ "$status" = 0 ] || echo "${said:-a trial cut did not lose what it should}"
  return "$status"
}
