#include "formats/audio/audio_container.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "base/text.h"

#include <string.h>

typedef struct {
    const char *signature;
    const char *form;              // at byte 8, or NULL
    size_t length_at, length_size; // where the file's length stands; size 0 if nowhere
    bool is_big_endian;
    unsigned uncounted; // bytes of the file that this length leaves out
} Container;

static const Container CONTAINERS[] = {
    {"RIFF", "WAVE", 4, 4, false, 8},
    {"RIFX", "WAVE", 4, 4, true, 8},
    {"RF64", "WAVE", 20, 8, false, 8},
    {"FORM", "AIF", 4, 4, true, 8},
    {"riff\x2E\x91", NULL, 16, 8, false, 0},
    {".snd", NULL, 8, 4, true, 24},
    {.signature = "fLaC"},
    {.signature = "OggS"},
    {"caff", "desc", .length_size = 0},
    {.signature = "ID3\x03"},
    {.signature = "ID3\x04"},
};

// Some programs count the first chunk's own header, or a pad byte that they do not write.
enum { LENGTH_SLACK = 9 };

// Of a WAV file with an extensible format and a fact chunk.
enum { LONGEST_BARE_HEADER = 80 };

// What a program that writes to a pipe puts in place of the length: near 2 or 4 GiB, or more.
static bool is_placeholder(uint64_t length) {
    const uint64_t near = 1 << 25;
    const uint64_t two_gib = 1ULL << 31;
    return length > INT64_MAX / 2 || (length > two_gib - near && length < two_gib + near) ||
           (length > 2 * two_gib - near && length < 2 * two_gib);
}

static bool starts_with(const unsigned char *bytes, const char *text) {
    return memcmp(bytes, text, strlen(text)) == 0;
}

static uint64_t stated_length(const Container *container, const unsigned char *start) {
    uint64_t length = 0;
    for (size_t i = 0; i < container->length_size; i++) {
        size_t place = container->is_big_endian ? i : container->length_size - 1 - i;
        length = length << 8 | start[container->length_at + place];
    }
    return is_placeholder(length) ? 0 : length + container->uncounted;
}

AudioContainer audio_container_probe(int descriptor, const char *path) {
    unsigned char start[32] = {0};
    int64_t size = disk_size(descriptor);
    if (disk_read(descriptor, 0, start, sizeof start) == 0) {
        return (AudioContainer){0};
    }
    for (size_t i = 0; i < COUNT_OF(CONTAINERS); i++) {
        const Container *container = &CONTAINERS[i];
        if (starts_with(start, container->signature) &&
            (container->form == NULL || starts_with(start + 8, container->form))) {
            uint64_t length = stated_length(container, start);
            return (AudioContainer){.is_audio = true,
                                    .is_unfinished = starts_with(start, "RIFF") && length > 0 &&
                                                     length <= LONGEST_BARE_HEADER &&
                                                     size > 4 * LONGEST_BARE_HEADER,
                                    .is_cut = length > (uint64_t)size + LENGTH_SLACK};
        }
    }
    // UTF-16 text starts like an MPEG frame, and a saved serial stream may start like anything.
    bool is_like_mpeg = start[0] == 0xFF && start[1] >= 0xE0 && !text_ends_with(path, ".mp3");
    bool is_like_mpc2k = start[0] == 1 && start[1] == 4 && !text_ends_with(path, ".snd");
    // To a MATLAB matrix it would give a sample rate of its own invention.
    return (AudioContainer){.is_look_alike =
                                is_like_mpeg || is_like_mpc2k || starts_with(start, "MATLAB")};
}
