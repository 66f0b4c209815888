#!/usr/bin/env bats
# The terminal view, in a tmux of its own.
# shellcheck disable=SC2154  # set by the support files
load ../support/common
load ../support/live

term() { tmux -u -S socket -f /dev/null "$@" 3>&-; }
shows() { term capture-pane -p | grep -qE "$1"; }
pane_is() { [[ $(term display -p "$1") == "$2" ]]; }
teardown() { term kill-server 2>/dev/null || true; }

# open_view COMMAND: runs it at 80x24, with the terminal's modes noted before and after.
open_view() {
    printf '%s\n' 'trap : INT' 'stty -g >before' "$1" 'echo $? >status' 'stty -g >after' \
        'read -r' >script
    LC_ALL=C.UTF-8 term new-session -d -x 80 -y 24 bash script
    eventually shows 'q quit'
}

is_restored() {
    eventually test -s after
    cmp before after
    eventually pane_is '#{alternate_on} #{cursor_flag}' '0 1'
}

@test "the view shows everything, takes marks, follows a resize and rings" {
    open_view "pulselock run ${SIM[*]} -o r.wav --high-bpm 60"
    term send-keys Down b
    eventually grep -q breath-hold r.labels.txt
    eventually shows 'HOLDING BREATH'
    term send-keys m b
    eventually shows 'HIGH HEART RATE'
    for part in 'REC r.wav +simulated +00:' 'Trend +[+-]0' 'R +1\.' 'SpO2 +9. % uncalibrated' \
        'Red +0\.[0-9]+ V' 'IR +0\.[0-9]+ V' 'ch2 .* [0-9]+ %' '██' '⡇|⢸'; do
        shows "$part"
    done
    term capture-pane -pe | grep -q $'\e\\[31m'
    eventually pane_is '#{window_bell_flag}' 1
    term resize-window -x 2 -y 1
    eventually shows '^ *$'
    term resize-window -x 30 -y 8
    eventually shows '^ 7. bpm HIGH$'
    term resize-window -x 100 -y 40
    eventually shows '^ pulselock.{84}00:..$'
    term send-keys q
    is_restored
    [[ $(<status) == 0 && $(cut -f 3 r.labels.txt) == $'breath-hold\nevent 1' ]]
    shows 'Marked +breath-hold, from'
    shows 'the recording is r.wav'
}

@test "it needs neither UTF-8 nor colour, and takes keys while samples come on standard input" {
    pulselock simulate --signal baseband --duration 10 -o wave.csv
    mkfifo samples
    exec 4<>samples
    cat wave.csv >&4
    open_view "LC_ALL=C NO_COLOR=1 pulselock run --input - -o é.wav <samples"
    eventually shows 'bpm +NORMAL'
    term capture-pane -pe >screen
    run ! env LC_ALL=C grep -P '[\x80-\xff]|\e\[(\d+;)*[34][0-7]m' screen
    term send-keys m C-c
    is_restored
    shows 'stopped by Ctrl-C'
    grep -q 'event 1' é.labels.txt
}

@test "what was typed ahead of the run sets no mark" {
    printf '%s\n' 'read -r' "pulselock run ${SIM[*]} -o r.wav" >script
    term new-session -d -x 80 -y 24 bash script
    term send-keys Enter 'make bench' Enter
    eventually shows 'q quit'
    term send-keys m
    eventually shows 'Marked event'
    [[ $(cut -f 3 r.labels.txt) == 'event 1' ]]
}

@test "a closed terminal ends the run, and the breath-hold with it" {
    open_view "bash -c 'echo \$\$ >pid; exec pulselock run ${SIM[*]} -o r.wav' 2>err"
    term send-keys b
    eventually test -s r.labels.txt
    eventually lasts r.wav "$(cut -f 1 r.labels.txt) + 0.2"
    term kill-server
    eventually has_ended "$(<pid)"
    grep -q 'closed terminal' err
    near "$(cut -f 2 r.labels.txt)" "$(length_of r.wav)" 0.001
}

@test "a stalled terminal holds up neither the recording nor the end, and gets its modes back" {
    open_view "bash -c 'echo \$\$ >pid; exec pulselock run ${SIM[*]} -o r.wav' 2>err"
    python3 -c 'import os, sys, termios
termios.tcflow(os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY), termios.TCOOFF)' \
        "$(term display -p '#{pane_tty}')"
    eventually lasts r.wav "$(length_of r.wav) + 1"
    kill "$(<pid)"
    eventually test -s after
    cmp before after
    grep -q SIGTERM err
}
