#!/usr/bin/env bash
# Takes inventory of an archive with a Slurm job array, one Parquet part a shard:
#
#   sbatch --array=1-64 slurm-scan.sbatch PARTS INPUT... [FLAG...]
#
# A part appears only when it is whole. If tasks fail, submit them or the whole array again: a
# task whose part is done ends at once. A new inventory needs a new PARTS folder.
#SBATCH --job-name=gribnote
#SBATCH --cpus-per-task=1
#SBATCH --time=4:00:00
#SBATCH --requeue
set -euo pipefail
shopt -s nullglob

refuse() {
  echo "slurm-scan: $*" >&2
  exit 2
}

parts=${1:?usage: sbatch --array=1-N slurm-scan.sbatch PARTS INPUT...}
shift
task=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}
mkdir -p "$parts"

# The first array fixes the number of shards and which task takes which, whatever is sent later.
if [[ ! -e $parts/.shards ]]; then
  count=$SLURM_ARRAY_TASK_COUNT first=$SLURM_ARRAY_TASK_MIN step=${SLURM_ARRAY_TASK_STEP:-1}
  ((step > 0)) || step=1
  ((first + (count - 1) * step == SLURM_ARRAY_TASK_MAX)) ||
    refuse "the first array must have no gaps, such as --array=1-64"
  # Parts without that file are named by task, which is the shard only in an array from 1.
  for other in "$parts"/part-*.parquet; do
    [[ -e $parts/.shards || $first-$step == 1-1 && $other == *-of-$count.parquet && $other != */part-0-of-* ]] ||
      refuse "$other is from another array; use a new folder"
  done
  draft=$(mktemp "$parts/.shards-XXXXXX")
  echo "$count $first $step" >"$draft"
  chmod a+r "$draft"
  # Of the tasks that come here together, only one makes the link. Some file systems have none.
  ln "$draft" "$parts/.shards" 2>/dev/null || mv -n "$draft" "$parts/.shards" || true
  rm -f "$draft"
fi
read -r count first step <"$parts/.shards"
shard=$(((task - first) / step + 1))
((task >= first && (task - first) % step == 0 && shard <= count)) ||
  refuse "$parts belongs to the array $first-$((first + (count - 1) * step)):$step, which has no task $task"

# Damage would only be found again, but an input that was out of reach may be back.
part=$parts/part-$shard-of-$count
if [[ -e $part.parquet && -e $part.findings ]] && ! grep -q ': unreadable: ' "$part.findings"; then
  exit 0
fi

# Exit status 1 means that the part is whole, and that its findings name damaged or unreadable inputs.
status=0
"${GRIBNOTE:-gribnote}" scan "$@" --shard "$shard/$count" -o "$part.parquet" 2>"$part.log" || status=$?
if ((status <= 1)); then
  mv "$part.log" "$part.findings"
else
  cat "$part.log" >&2
fi
exit "$status"
