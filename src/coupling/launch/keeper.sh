# Outlives beamtwin just long enough to end its programs. It is told "start PID" and "exit PID" for each, and acts when
# its input closes, which happens however beamtwin ends. Each program leads a session, which holds all that it started.
trap '' INT TERM HUP
running=" " ended=" "
while read -r event pid; do
  case $event in
    start) running="$running$pid " ;;
    exit) running="${running%% "$pid" *} ${running#* "$pid" }" ended="$ended$pid " ;;
  esac
done

# A number is given out again only once its session is empty, so a living namesake of an ended program is a stranger.
sessions=$running
for pid in $ended; do kill -0 "$pid" || sessions="$sessions$pid "; done

# mpirun gives each rank a process group of its own, so groups are only the fallback where there is no /proc.
members() {
  if [ -r /proc/self/stat ]; then
    for stat in /proc/[0-9]*/stat; do
      read -r line <"$stat" || continue
      set -- ${line##*) }
      case $sessions in *" $4 "*) [ "$1" = Z ] || echo "${line%% *}" ;; esac
    done
  else
    for pid in $sessions; do kill -0 "-$pid" && echo "-$pid"; done
  fi
}

# Two seconds to tidy up, and then no choice.
tries=0
while left=$(members); [ -n "$left" ] && [ $tries -lt 60 ]; do
  [ $tries = 0 ] && kill -s TERM -- $left
  [ $tries -ge 40 ] && kill -s KILL -- $left
  tries=$((tries + 1))
  sleep 0.05
done
