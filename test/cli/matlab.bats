#!/usr/bin/env bats
# shellcheck disable=SC2154  # set by bats
load ../support/common

save() { python3 "$ROOT/test/support/write_mat.py" lab.mat "$1"; }

# reads ARGUMENT...: the pulse of write_mat.py is found in lab.mat.
reads() {
    run -0 --separate-stderr pulselock analyze lab.mat --json "$@"
    holds '(.heart_rate_bpm - 72 | fabs) < 0.5 and (.ratio_r - 0.5 | fabs) < 0.02 and (.rate_hz - 100 | fabs) < 1e-6'
}

doubts() { jq -r '.warnings[] | select(.code == "ambiguous").message' <<<"$output"; }

# Octave wrote the first two, and h5py the last: 4 s at 50 Hz of 2 + 0.25 sin and 3 + 0.5 sin.
@test "versions 4, 7 and 7.3 are read, also from a pipe" {
    for version in 4 7 7.3; do
        run -0 --separate-stderr pulselock info --json - < <(cat "$ROOT/test/samples/matlab-v$version.mat")
        holds '.frames == 200 and (.rate_hz - 50 | fabs) < 1e-6 and .warnings == []'
        holds '[.channels[] | .min, .max] == [1.75, 2.25, 2.5, 3.5]'
    done
}

@test "vectors, a matrix either way round and a struct give the same pulse" {
    for variables in 'ir=IR, red=RED, Fs=100, alpha=0.005, b=[1, 2, 1]' 't=T, red=Rows([RED]), ir=IR' \
        'capture=dict(sample_rate=100, red=RED, ir=IR), fs=8000' 'red=RED, ir=IR, dt=0.01' \
        'time_ms=[1000 * t for t in T], red=RED, ir=IR, window=RED[:500]'; do
        save "$variables"
        reads
        [ -z "$(doubts)" ]
    done
    for variables in 'data=[RED, IR], fs=100' 'data=Rows([RED, IR]), time=T'; do
        save "$variables"
        reads --red data_1 --ir 2
    done
    save 'log=[T, RED, IR]'
    reads --red log_2 --ir log_3
}

@test "info says what was chosen" {
    save 'data=[RED, IR], Fs=100, gain=3'
    run -0 pulselock info lab.mat
    [[ $output == *'data (2000x2)'* && $output == *"from variable 'Fs'"* && $output == *data_2* ]]
}

@test "doubt lists the variables, and the options settle it" {
    save 'first=[IR, IR], second=[RED, IR], fs=100'
    run -0 --separate-stderr pulselock analyze lab.mat --json
    [[ $(doubts) == *'taken from first, but the file also holds second (2000x2)'* ]]
    reads --variables second --red 1 --ir 2
    [ -z "$(doubts)" ]
    save 'a=IR, b=T[::-1], c=RED, fs=100'
    reads --red c --ir a
    refuses 2 'choose from a (2000x1), b (2000x1), c (2000x1)' analyze lab.mat --red d --ir a
    save 'red=RED, ir=IR, fs=100, sample_rate=250'
    run -0 --separate-stderr pulselock analyze lab.mat --json
    [[ $(doubts) == *'250 Hz'*'give --rate'* ]]
    save 'red=RED, ir=IR'
    refuses 1 'give it with --rate' analyze lab.mat
    reads --rate 100
}

@test "a file with no samples, a cut one and one that unpacks too far are refused" {
    save 'fs=100, gain=2'
    refuses 1 'only fs (1x1), gain (1x1)' info lab.mat
    save 'fs=100, data=[RED, IR]'
    truncate -s -100 lab.mat
    refuses 1 'cut off' info lab.mat
    save 'fs=100, data=Zeros(60_000_000)'
    refuses 1 'over the limit of 50 million' info lab.mat
}

@test "no other command pays for loading matio" {
    run -0 ldd "$BUILD/pulselock"
    [[ $output == *libsndfile* && $output != *matio* && $output != *hdf5* ]]
}
