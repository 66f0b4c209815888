#!/usr/bin/env bats
# The terminal view, in a tmux of its own.
# shellcheck disable=SC2154  # set by the support files
load ../support/common
load ../support/live
load ../support/tmux

teardown() { close_terminal; }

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
        'Red +3[0-9]{2} mV' 'IR +4[0-9]{2} mV' 'beat points down' ' mV┤' '┴-6 s' 'ch2 .* [0-9]+ %' '██' '⡇|⢸'; do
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

@test "the scope shows the amplifier's sine and its rail, and the time base turns" {
    open_view 'pulselock run --input sim:amplifier --view scope -o r.wav'
    eventually shows 'ch1 .* to 4\.9. V +rails -5 V and 5 V +triggered on 500 Hz'
    for part in 'V┤rail' '┴4 ms.*10 ms┴' '⡇|⢸'; do
        shows "$part"
    done
    term send-keys +
    eventually shows '─5 ms┴'
    term send-keys -- - - v
    eventually shows '─20 ms┴'
    eventually shows '^ +-[56] V┤'
    term send-keys '<'
    eventually shows 'ch1 .* to 4\.6. V'
    [[ $(cut -f 3 r.labels.txt) == 'drive 70 %' ]]
}

@test "the spectrum marks the carriers, their harmonics and the mains" {
    open_view 'pulselock run --input sim -o r.wav'
    term send-keys 2
    eventually shows 'ch1 +red 500 Hz: 3.. mV +IR 327 Hz: 1.. mV +lamps 120 Hz: 13. mV'
    for part in 'mains.*IR.*red.*2×red.*3×red' '100 µV┤' '┴1\.0 kHz'; do
        shows "$part"
    done
    term send-keys r
    eventually shows 'ch1 +red 500 Hz: none'
}

@test "the levels follow the keys, each change is a marker, and a mark takes a name" {
    open_view "pulselock run ${SIM[*]} --view levels -o r.wav"
    eventually shows 'Red 3.. mV +X -?[0-9]+ mV +Y -?[0-9]+ mV +phase [+-][0-9]+°'
    shows 'ch1 +raw, .* headroom'
    term send-keys r ']' n 'Bq µµ' BSpace
    eventually shows 'Name of the mark: Bq µ_'
    term send-keys Enter n x Escape
    eventually shows 'Red [0-9.]+ µV +tone off'
    shows 'red tone off +τ 30 ms +drive 80 %'
    term send-keys r '>' '?'
    eventually shows 'longer time constant'
    term send-keys '?'
    eventually shows 'Red 4.. mV'
    shows '▾'
    term send-keys q
    is_restored
    [[ $(cut -f 3 r.labels.txt | paste -sd ,) == \
        'red tone off,time constant 30 ms,Bq µ,event 1,red tone on,drive 90 %' ]]
}

@test "only the pulse view raises a finger alarm, and a large screen shows three views" {
    open_view 'pulselock run --input sim:no-finger --rate 4000 --view levels -o r.wav'
    term resize-window -x 160 -y 44
    eventually shows '1 Scope ═'
    shows '2 Spectrum ═'
    eventually lasts r.wav 8.5
    lacks 'FINGER|bpm'
    term send-keys 4
    eventually shows 'NO FINGER'
    shows '3 Levels ═'
    term send-keys a
    eventually lacks '═'
    # No size is too small for any view.
    for size in 1x1 12x4 30x8 45x13; do
        term resize-window -x "${size%x*}" -y "${size#*x}"
        for key in 1 2 3 '?'; do
            term send-keys "$key"
            sleep 0.12
        done
    done
    term send-keys q
    is_restored
    [[ $(<status) == 0 ]]
}

@test "off a terminal the other views print levels, and no alarms" {
    run -0 pulselock run --input sim:aim --unpaced --duration 14 --view levels -o r.wav
    [[ $output =~ 00:09\ \ Red\ [0-9]+\ µV && $output =~ 00:13\ \ Red\ 3..\ mV ]]
    pulselock run --input sim:no-finger --unpaced --duration 9 --view scope --json -o s.wav >out
    tail -n 1 out | jq -e '.state == "NO FINGER" and .alarms == [] and (.levels | length) == 2'
}

@test "it needs neither UTF-8 nor colour, and takes keys while samples come on standard input" {
    pulselock simulate --signal baseband --duration 10 -o wave.csv
    mkfifo samples
    exec 4<>samples
    cat wave.csv >&4
    open_view "LC_ALL=C NO_COLOR=1 pulselock run --input - -o é.wav <samples"
    eventually shows 'bpm +NORMAL'
    term capture-pane -pe >screen
    term send-keys 2
    eventually shows ' uV\+'
    term capture-pane -pe >>screen
    term send-keys r
    eventually shows 'does not play the LED drive'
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
