#!/usr/bin/env bats
# What `make install`, `make dist` and `make deb` give, used away from the checkout.
load ../support/common

# makes_a_report PROGRAM
makes_a_report() {
    "$1" simulate --duration 20 -o rest.wav
    "$1" report rest.wav -o report
    grep -q 'not a medical device' report/report.html
    [ -s report/trend.pdf ]
}

@test "make install honours PREFIX and DESTDIR, and uninstall takes all of it away" {
    make -s -C "$ROOT" install BUILD="$BUILD" DESTDIR="$PWD/a stage" PREFIX=/opt/lab
    [ -s "a stage/opt/lab/share/man/man1/pulselock.1" ]
    [ -s "a stage/opt/lab/share/man/man5/pulselock.5" ]
    [ -s "a stage/opt/lab/share/bash-completion/completions/pulselock" ]
    makes_a_report "a stage/opt/lab/bin/pulselock"
    make -s -C "$ROOT" uninstall DESTDIR="$PWD/a stage" PREFIX=/opt/lab
    [ -z "$(find "a stage" -type f)" ]
}

@test "the tarball builds by clang without comedilib or a warning, passes its tests and installs" {
    tar -xzf "$(make -s --no-print-directory -C "$ROOT" dist BUILD="$PWD")"
    local options=(-s -j "$(nproc)" -C pulselock-*/ BUILD=build CC=clang COMEDI=no 'CFLAGS=-O2 -Werror')
    # A bats within a bats must not inherit its state, nor the folder that it puts on the PATH.
    env -i PATH="${PATH//$BATS_LIBEXEC:/}" HOME="$HOME" make "${options[@]}" check
    make "${options[@]}" install PREFIX="$PWD/installed"
    rm -r pulselock-*
    makes_a_report installed/bin/pulselock
    run installed/bin/pulselock run --duration 1
    [[ $status == 1 && $output == *comedi* ]]
}

@test "the Debian package names its dependencies, and apt can satisfy them" {
    local package
    package=$(make -s --no-print-directory -C "$ROOT" deb BUILD="$BUILD")
    run dpkg-deb --field "$package" Depends
    for needed in libsndfile libfftw3-single libportaudio libcomedi libncursesw libmicrohttpd \
        libjansson libinih libmatio librsvg; do
        [[ $output == *"$needed"* ]]
    done
    apt-get install --simulate "$package"
    dpkg-deb --extract "$package" root
    grep -q "FFTW is under the GNU General Public License" root/usr/share/doc/pulselock/copyright
    [ -s root/usr/share/man/man1/pulselock.1.gz ]
    makes_a_report root/usr/bin/pulselock
}
