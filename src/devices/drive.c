#include "devices/drive.h"

#include "base/array.h"
#include "devices/device.h"
#include "devices/drive_wave.h"
#include "devices/sound/sound_card.h"
#include "formats/audio/wav_writer.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { DRIVE_RATE_HZ = 44100, BLOCK_FRAMES = 4096, FILE_HEADER_SIZE = 128 };

// Tells a saved drive, which can be made again, from a recording.
static const char FILE_COMMENT[] = "pulselock LED drive";

struct Drive {
    // The callback's own.
    DriveWave wave;
    size_t channel_count;
    // Between the two threads.
    atomic_bool is_ending;
    atomic_bool has_underflowed;
    _Atomic uint64_t frames_played;
    // The caller's own.
    SoundStream *stream;
    Watchdog watchdog;
};

static void *create_drive(const void *plan, double rate_hz, size_t channel_count, Error *error) {
    DriveWave wave = *(const DriveWave *)plan;
    if (!drive_wave_set_rate(&wave, rate_hz, error)) {
        return NULL;
    }
    Drive *drive = malloc(sizeof *drive);
    if (drive == NULL) {
        fail_memory(error);
        return NULL;
    }
    *drive = (Drive){.wave = wave, .channel_count = channel_count};
    return drive;
}

static bool play(void *context, float *frames, size_t count, bool follows_loss) {
    Drive *drive = context;
    if (follows_loss && drive->frames_played > 0) {
        drive->has_underflowed = true;
    }
    drive->frames_played += count;
    return drive_wave_fill(&drive->wave, frames, count, drive->channel_count, drive->is_ending);
}

Drive *drive_start(const DriveOptions *options, Error *error) {
    DriveWave wave = drive_wave_plan(options);
    // Stereo for one LED too, or a sound server would copy its tone to the other.
    SoundRequest request = {.name = options->device,
                            .least_channels = wave.step[LED_IR] > 0 ? LED_COUNT : 1,
                            .most_channels = LED_COUNT,
                            .rate_hz = DRIVE_RATE_HZ,
                            .create = create_drive,
                            .plan = &wave,
                            .plan_size = sizeof wave,
                            .callback = play,
                            .destroy = free};
    SoundStream *stream = sound_stream_open(&request, error);
    if (stream == NULL) {
        return NULL;
    }
    Drive *drive = sound_stream_context(stream);
    drive->stream = stream;
    return drive;
}

const char *drive_device_name(const Drive *drive) {
    return sound_stream_card(drive->stream)->name;
}

bool drive_check(Drive *drive, Error *error) {
    return !device_is_frozen(&drive->watchdog, drive->frames_played, DRIVE_RATE_HZ) ||
           fail(error,
                "the sound card '%s' has stopped playing the LED drive: it is unplugged or "
                "frozen, so check its cable and start again",
                drive_device_name(drive));
}

bool drive_has_underflowed(Drive *drive) {
    return atomic_exchange(&drive->has_underflowed, false);
}

void drive_warn_of_underflow(const char *when, Warnings *warnings) {
    warnings_add(warnings, WARNING_DRIVE_OFF,
                 "the sound card ran out of samples %s, so the LEDs' tones were silent for a "
                 "moment: close other programs, or play a file from pulselock tone -o on a phone",
                 when);
}

void drive_stop(Drive *drive) {
    if (drive != NULL) {
        drive->is_ending = true;
        sound_stream_close(drive->stream);
    }
}

bool drive_save(const DriveOptions *options, double duration_s, const char *path, Error *error) {
    DriveWave wave = drive_wave_plan(options);
    if (!drive_wave_set_rate(&wave, DRIVE_RATE_HZ, error)) {
        return false;
    }
    WavLayout layout = {.rate_hz = DRIVE_RATE_HZ,
                        .channel_count = LED_COUNT,
                        .is_16_bit = true,
                        .comment = FILE_COMMENT};
    WavWriter *writer = wav_writer_create(path, WAV_WHOLE, layout, error);
    if (writer == NULL) {
        return false;
    }
    size_t left = (size_t)round(duration_s * DRIVE_RATE_HZ);
    while (left > 0) {
        float frames[BLOCK_FRAMES * LED_COUNT];
        bool is_ending = left <= wave.fade_frames;
        size_t count = size_min(is_ending ? left : left - wave.fade_frames, BLOCK_FRAMES);
        drive_wave_fill(&wave, frames, count, LED_COUNT, is_ending);
        if (!wav_writer_write(writer, frames, count, error)) {
            wav_writer_abandon(writer);
            return false;
        }
        left -= count;
    }
    return wav_writer_close(writer, error);
}

bool drive_is_saved_in(const char *path) {
    char header[FILE_HEADER_SIZE];
    struct stat status;
    FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (stream == NULL) {
        return false;
    }
    size_t size = fread(header, 1, sizeof header, stream);
    fclose(stream);
    return memmem(header, size, FILE_COMMENT, sizeof FILE_COMMENT) != NULL;
}
