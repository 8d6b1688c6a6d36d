# Kills all that an audited command has started, as soon as this script's input closes.
# That also happens when qref itself is killed.
#
# The first line of input is the command's process group. A child can leave that group, so where
# there is a /proc, two more kinds are found: those with the mark $1 in their environment, and the
# descendants of any that are found. Each is stopped first, so that it cannot start another.
read -r group || exit 0
read -r _

processes_in() { grep -lsE "$2" /proc/[0-9]*/"$1" | cut -d/ -f3; }

kill -s STOP -- "-$group"
found=$group
while :; do
  parents=$(echo "$found" | tr ' ' '|')
  fresh=
  for process in $(processes_in environ "$1=") $(processes_in status "^(PPid|NSpgid):[[:space:]]+($parents)\$"); do
    case " $found$fresh " in *" $process "*) ;; *) fresh="$fresh $process" ;; esac
  done
  [ -n "$fresh" ] || break
  kill -s STOP $fresh
  found=$found$fresh
done
kill -s KILL -- "-$group" $found
