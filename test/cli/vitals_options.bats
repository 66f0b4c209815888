#!/usr/bin/env bats
load ../support/common

setup() {
    common_setup
    # At 95 % the standard curve has R = 0.6.
    pulselock simulate --signal baseband --noise 0.0001 --duration 30 --spo2 95 -o rest.csv
}

@test "--ratio chooses the method" {
    for method in robust rms minmax log-peak; do
        run -0 pulselock analyze rest.csv --ratio $method --json
        holds ".ratio_method == \"$method\" and (.ratio_r - 0.6 | fabs) < 0.04"
    done
    run -0 pulselock analyze rest.csv --ratio log-level --json
    holds 'any(.warnings[]; .code == "gain_dependent")'
}

@test "--curve and --wavelengths turn R into an uncalibrated SpO2" {
    run -0 pulselock analyze rest.csv --curve linear:100,-10 --json
    holds '(.spo2_pct - 94 | fabs) < 0.1 and .spo2_calibrated == false'
    # (3226.56 - 693.44 * 0.6) / (2906.96 + 520.56 * 0.6)
    run -0 pulselock analyze rest.csv --curve beer-lambert --json
    holds '(.spo2_pct - 87.3 | fabs) < 0.3 and .spo2_calibrated == false'
    # (4345.2 - 761.84 * 0.6) / (3903.2 + 436.16 * 0.6)
    run -0 pulselock analyze rest.csv --curve beer-lambert --wavelengths 640,900 --json
    holds '(.spo2_pct - 93.4 | fabs) < 0.3'
}

@test "--band sets the wave that is exported, and leaves the readings alone" {
    mean_of_ir() { awk -F, 'NR > 1 { sum += $3 } END { printf "%.6f", sum / (NR - 1) }' "$1"; }
    pulselock analyze rest.csv --wave usual.csv --json >usual.json
    pulselock analyze rest.csv --wave level.csv --band 0,5 --notch 60 --json >level.json
    near "$(mean_of_ir usual.csv)" 0 0.001
    near "$(mean_of_ir level.csv)" "$(mean_of_ir <(grep -v '^#' rest.csv))" 0.001
    cmp usual.json level.json
}

@test "a senseless value is refused with an example" {
    refuses 2 "log-peak or log-level" analyze rest.csv --ratio best
    for curve in linear linear:110 linear:1,2,3 linear:1e300,1; do
        refuses 2 "linear:110,-25" analyze rest.csv --curve $curve
    done
    refuses 2 "standard, beer-lambert" analyze rest.csv --curve standrad
    refuses 1 "cannot read the curve absent.ini" analyze rest.csv --curve absent.ini
    for wavelengths in 660 940,660 530,940 660,1000; do
        refuses 2 "as in 660,940" analyze rest.csv --wavelengths $wavelengths
    done
    for band in 5 5,0.5 0.5,60 -1,5 0,0; do
        refuses 2 "as in 0.5,5" analyze rest.csv --band $band
    done
    refuses 2 "--notch cannot be" analyze rest.csv --notch -50
}
