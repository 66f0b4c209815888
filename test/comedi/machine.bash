# A virtual machine that runs the built program on the distribution's own kernel, with its
# comedi_test and snd-aloop drivers.

MODULES=(comedi comedi_test soundcore snd snd-timer snd-pcm snd-aloop)

# download_kernel APT_OPTION...: into the current folder. Debian has one package, and Ubuntu keeps
# the modules in two more.
download_kernel() {
    local image parts
    image=$(apt-cache "$@" depends linux-image-amd64 linux-image-generic |
        grep -oE 'linux-image-[0-9][^ >]*' | head -n 1)
    [[ -n $image ]] || return
    mapfile -t parts < <(apt-cache "$@" depends "$image" linux-image-generic |
        grep -oE "Depends: linux-(modules|binary)[^ ]*${image#linux-image-}" | cut -d ' ' -f 2 | sort -u)
    apt-get -qq "$@" download "$image" "${parts[@]}"
}

# The machine's package lists may be absent, or name a kernel that has left the archive.
download_kernel_by_new_lists() {
    local own=(-o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache")
    mkdir -p lists/partial cache/archives/partial
    apt-get -qq "${own[@]}" update
    download_kernel "${own[@]}"
}

# fetch_kernel FOLDER: downloads and unpacks the kernel once, and installs nothing.
fetch_kernel() {
    [[ -f $1/vmlinuz ]] && return
    local work=$1/download package module found
    rm -rf "$work"
    mkdir -p "$work"
    if ! (cd "$work" && { download_kernel || download_kernel_by_new_lists; }); then
        echo 'cannot download a kernel: this needs Debian or Ubuntu on amd64, and their archive' >&2
        return 1
    fi
    for package in "$work"/*.deb; do dpkg-deb -x "$package" "$work"; done
    for module in "${MODULES[@]}"; do
        found=$(find "$work" -name "$module.ko*" -print -quit)
        case $found in
        *.xz) xz -dc "$found" ;;
        *.zst) zstd -dc "$found" ;;
        *) cat "$found" ;;
        esac >"$1/$module.ko"
    done
    mv "$(find "$work" -name 'vmlinuz*' -type f -print -quit)" "$1/vmlinuz"
    rm -rf "$work"
}

# pack_initrd KERNEL_FOLDER INIT_SCRIPT: writes ./initrd.
pack_initrd() {
    local portaudio
    mkdir -p root/{bin,dev,proc,sys,etc,tmp,modules,usr/share}
    cp "$(command -v busybox)" "$BUILD/pulselock" root/bin
    # The program loads PortAudio only when it needs it.
    portaudio=$(pkg-config --variable=libdir portaudio-2.0)/libportaudio.so.2
    ldd root/bin/* "$portaudio" 2>/dev/null | grep -oE '(^|\s)/[^ :]+' | sort -u |
        xargs cp -L --parents -t root
    cp "$1"/*.ko root/modules
    cp -r /usr/share/alsa root/usr/share
    rm -rf root/usr/share/alsa/{alsa.conf.d,ucm,ucm2}
    install -m 755 "$2" root/init
    chmod -R a+rX root
    (cd root && find . | cpio --quiet -o -H newc -R 0:0) >initrd
}

# boot KERNEL_FOLDER: runs ./initrd, and unpacks the tar that it sends to its second serial port.
# The guest's clock counts instructions, 500 million a second, so the host's load cannot change
# what happens in it or when.
boot() {
    timeout 1500 qemu-system-x86_64 -accel tcg -icount shift=1,sleep=off -nic none -m 384 \
        -display none -monitor none -no-reboot -serial file:console.txt -serial file:results.tar \
        -kernel "$1/vmlinuz" -initrd initrd -append 'console=ttyS0 quiet panic=-1' </dev/null
    tar -xf results.tar || { cat console.txt && false; }
}
