#!/usr/bin/env bats
# The program as cross-compiled for 64-bit ARM by scripts/check-arm, which also runs this file.
load ../support/common

# neon_count FILE: how many instructions of a source file's object work on several numbers at once.
neon_count() {
    aarch64-linux-gnu-objdump -d "$BUILD/arm/${1%.c}.o" | grep -cE '\s(f[a-z]+|[su]cvtf)\s+v[0-9]+\.(4s|2d)'
}

@test "each file with a hot loop uses NEON" {
    mapfile -t files < <(cd "$ROOT" && grep -rlE --include='*.c' 'VECTORISED|vector_size' src)
    ((${#files[@]} >= 5))
    for file in "${files[@]}"; do
        neon_count "$file" || { echo "$file has no NEON" && false; }
    done
}

@test "a simulated capture gives the same vitals on ARM as here" {
    pulselock simulate --duration 20 -o rest.wav
    pulselock analyze rest.wav --json >here.json
    qemu-aarch64 "$BUILD/arm/pulselock" analyze rest.wav --json >arm.json
    near "$(jq .heart_rate_bpm arm.json)" "$(jq .heart_rate_bpm here.json)" 0.1
    near "$(jq .ratio_r arm.json)" "$(jq .ratio_r here.json)" 0.002
    near "$(jq .beats arm.json)" "$(jq .beats here.json)" 0
}
