# A virtual machine that runs the built program on the distribution's own kernel, with its
# comedi_test and snd-aloop drivers.

MODULES=(comedi comedi_test soundcore snd snd-timer snd-pcm snd-aloop)

# The kernel's packages: Debian has one, and Ubuntu keeps most modules in two more.
kernel_packages() {
    local image
    image=$(apt-cache depends linux-image-amd64 linux-image-generic |
        grep -oE 'linux-image-[0-9][^ >]*' | head -n 1)
    [[ -n $image ]] || return
    echo "$image"
    apt-cache depends "$image" linux-image-generic | grep -F "${image#linux-image-}" |
        grep -oE 'Depends: linux-(modules|binary)[^ ]*' | cut -d ' ' -f 2 | sort -u || true
}

# fetch_kernel FOLDER: downloads and unpacks the kernel once, and installs nothing.
fetch_kernel() {
    [[ -f $1/vmlinuz ]] && return
    local work=$1/download packages package module found
    rm -rf "$work"
    mkdir -p "$work"
    mapfile -t packages < <(kernel_packages)
    if ((${#packages[@]} == 0)) || ! (cd "$work" && apt-get -qq download "${packages[@]}"); then
        echo 'cannot download an amd64 kernel package: run apt-get update on Debian or Ubuntu' >&2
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
    mkdir -p root/{bin,dev,proc,sys,etc,tmp,modules,usr/share}
    cp "$(command -v busybox)" "$BUILD/pulselock" root/bin
    ldd root/bin/* 2>/dev/null | grep -oE '(^|\s)/\S+' | sort -u | xargs cp -L --parents -t root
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
