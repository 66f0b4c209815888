#!/usr/bin/env bats
# What holds for every command: help, the manual, exit codes, locales and failed writes.
load ../support/common

commands() { pulselock --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'; }
options_of() { pulselock "$1" --help | sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\).*/\2/p'; }

@test "every command has help with an example that fits the terminal, and the version" {
    [ "$(commands | wc -l)" = 12 ]
    pulselock --help | grep -q 'not a medical device'
    for command in $(commands); do
        pulselock "$command" --help >help.txt
        sed -n '/^Example/,$p' help.txt | grep -q "pulselock $command"
        [ "$(wc -L <help.txt)" -le 80 ]
        [ "$(pulselock "$command" --version)" = "$(pulselock --version)" ]
    done
}

@test "the manual and --help name the same commands and options" {
    sed 's/\\-/-/g' "$ROOT/man/pulselock.1" >manual
    for command in $(commands); do
        grep -qE "^\.SS \"?$command\\b" manual
        options_of "$command"
    done | sort -u >in-help
    grep -A1 -E '^\.T[PQ]' manual | grep -oE -- '--[a-z0-9-]+' | grep -v -- --version | sort -u >in-manual
    diff in-help in-manual
}

@test "the manual names every warning code, and is well formed" {
    sed -n 's/^ *\[WARNING_.*"\(.*\)",$/\1/p' "$ROOT/src/base/warning.c" >codes
    [ -s codes ]
    while read -r code; do grep -qx "\.B $code" "$ROOT/man/pulselock.1"; done <codes
    for page in "$ROOT"/man/*; do
        [ -z "$(groff -t -man -ww -z "$page" 2>&1)" ]
    done
}

@test "completion offers commands, options and their values" {
    # shellcheck source=data/completion.bash
    source "$ROOT/data/completion.bash"
    COMP_WORDS=(pulselock an) COMP_CWORD=1 _pulselock pulselock an pulselock
    [ "${COMPREPLY[*]}" = analyze ]
    COMP_WORDS=(pulselock demod --ou) COMP_CWORD=2
    _pulselock pulselock --ou demod
    [ "${COMPREPLY[*]}" = "--output --out-rate" ]
    COMP_WORDS=(pulselock plot t)
    _pulselock pulselock t plot
    [ "${COMPREPLY[*]}" = "transfer trend" ]
}

@test "wrong usage gets one line and status 2" {
    refuses 2 "--help"
    refuses 2 "no command 'anlyze'" anlyze
    refuses 2 "FILE" analyze
    refuses 2 "no option '--fast'" analyze x.wav --fast
    refuses 2 "no option '-z'" analyze x.wav -z
    refuses 2 "--rate needs a value" analyze x.wav --rate
    refuses 2 "takes no value" analyze x.wav --json=1
    refuses 2 "too many" demod a.wav b.wav
    for value in 0 -5 nan inf 1e99 fast ''; do refuses 2 "give a number" analyze x.wav --rate "$value"; done
}

@test "numbers have a decimal point in a locale with a decimal comma" {
    mkdir locales
    localedef -i de_DE -f UTF-8 locales/de_DE.UTF-8
    # glibc leaks a few bytes for LOCPATH when a library asks it for a locale.
    german() { ASAN_OPTIONS=detect_leaks=0 LOCPATH=$PWD/locales LC_ALL=de_DE.UTF-8 "$@"; }
    [ "$(german env printf %.1f 1 2>/dev/null)" = 1,0 ]
    pulselock simulate --duration 12.5 --rate 4000 -o c.csv
    german pulselock simulate --duration 12.5 --rate 4000 -o de.csv
    cmp c.csv de.csv
    for words in "analyze c.csv" "analyze c.csv --json --to 10.5" "demod c.csv --tau 0.02" "info c.csv" \
        "check c.csv"; do
        read -ra arguments <<<"$words"
        pulselock "${arguments[@]}" >c.out
        german pulselock "${arguments[@]}" | cmp - c.out
    done
}

@test "a closed pipe ends quietly, and a full disk does not" {
    pulselock simulate --duration 5 -o rest.wav
    pulselock demod rest.wav --lab 2>errors | head -n 1 >first
    [ "$(<first)" = time_s,red,ir ]
    [ ! -s errors ]
    for command in analyze demod check info; do
        run bash -c "pulselock $command rest.wav >/dev/full"
        [[ $status == 1 && ${lines[-1]} == *"No space left"* ]]
    done
}

@test "a failed or interrupted write leaves the old file whole" {
    pulselock simulate -o rest.wav
    mkdir out
    pulselock demod rest.wav --to 1 -o out/light.csv
    cksum out/* >before
    run bash -c 'ulimit -f 8; pulselock demod rest.wav -o out/light.csv'
    [[ $status == 1 && $output == *"cannot write"* ]]

    pulselock demod rest.wav --out-rate 400000 --xy -o out/light.csv 3>&- &
    until [ -n "$(find out -name '.pulselock*')" ]; do sleep 0.01; done
    kill -TERM $!
    wait $! || status=$?
    [ "$status" = 143 ]
    cksum out/* | diff - before
    [ -z "$(find out -name '.*')" ]
}

@test "no output replaces its input, or any other recording" {
    pulselock simulate --scenario breath-hold --duration 10 -o hold.wav
    sox -n other.wav synth 0.1 sine 500
    ln -s hold.wav link.csv
    cksum ./* >../before
    refuses 2 "would overwrite" demod hold.wav -o link.csv
    refuses 2 "would overwrite" analyze hold.wav --series ./hold.wav
    refuses 2 "would overwrite" analyze hold.wav --beats hold.labels.txt
    refuses 1 "holds a recording" analyze hold.wav --wave other.wav
    refuses 1 "not simulated" simulate -o other.wav
    refuses 2 "both go to" analyze hold.wav --beats same.csv --series same.csv
    cksum hold.labels.txt hold.wav link.csv other.wav | diff - <(sed 's,\./,,' ../before)
}

@test "samples that are huge, infinite, constant or no numbers end in a result or a refusal" {
    for formula in '"1e38"' '(NR % 2 ? "3e38" : "-3e38")' '(NR % 7 ? "1e308" : "inf")' '"nan"' '0' \
        '1e-44 * sin(NR)' '(NR % 1000 ? sin(NR * 0.785398) : 1e30)'; do
        seq 20000 | awk "BEGIN { print \"a,b\" } { print $formula \",\" $formula }" >odd.csv
        for words in "analyze --rate 4000" "analyze --rate 100" "demod --rate 4000 --xy" "check --rate 4000" \
            "analyze --rate 8000 --signal multiplexed" "demod --rate 4000 --carriers auto --average"; do
            read -ra arguments <<<"$words"
            run pulselock "${arguments[@]}" odd.csv
            [[ $status == [013] && $output != *Sanitizer* && $output != *"runtime error"* ]]
            [[ $output != *[\ ,-]nan* && $output != *[\ ,-]inf[\ ,]* ]]
        done
    done
}
