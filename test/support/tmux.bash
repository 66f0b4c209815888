# A tmux of the test's own, for the terminal views. Load it after live.bash.

term() { tmux -u -S socket -f /dev/null "$@" 3>&-; }
shows() { term capture-pane -p | grep -qE "$1"; }
pane_is() { [[ $(term display -p "$1") == "$2" ]]; }
close_terminal() { term kill-server 2>/dev/null || true; }
lacks() { ! shows "$1"; }

# open_view COMMAND: runs it at 80x24, with the terminal's modes noted before and after.
open_view() {
    printf '%s\n' 'trap : INT' 'stty -g >before' "$1" 'echo $? >status' 'stty -g >after' \
        'read -r' >script
    LC_ALL=C.UTF-8 term new-session -d -x 80 -y 24 bash script
    eventually shows 'q quit'
}
