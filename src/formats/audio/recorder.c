#include "formats/audio/recorder.h"

#include "base/array.h"
#include "base/constants.h"
#include "base/os/disk.h"
#include "base/text.h"
#include "formats/audio/recording.h"
#include "formats/audio/sound_file.h"
#include "formats/audio/wav_writer.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_SAMPLES = 32768 };

// A source that outgrows the full scale has its file rewritten with a larger one. Beyond this
// many samples that would hold up the capture, and they are stored past +-1, still without loss.
enum { MOST_SAMPLES_REWRITTEN = 1 << 24 };

// Holds any 32-bit count, and keeps one wild value from pushing the rest out of a float's range.
static const double MOST_FULL_SCALE = 0x1p33;

#define RESCUED_ENDING ".rescued.wav"

struct Recorder {
    WavWriter *writer;
    SourceInfo info;
    char path[PATH_SIZE];
    WavPlacement placement;
    double full_scale;
    uint64_t sample_count;
    float block[BLOCK_SAMPLES];
};

static double full_scale_for(double peak) {
    double full_scale = 1;
    while (full_scale < peak && full_scale < MOST_FULL_SCALE) {
        full_scale *= 2;
    }
    return full_scale;
}

static WavWriter *create_writer(const Recorder *recorder, WavPlacement placement, double full_scale,
                                Error *error) {
    char comment[RECORDING_COMMENT_SIZE];
    WavLayout layout = {.rate_hz = recording_header_rate(recorder->info.rate_hz),
                        .channel_count = recorder->info.channel_count,
                        .comment = comment};
    return recording_describe(&recorder->info, full_scale, comment, error)
               ? wav_writer_create(recorder->path, placement, layout, error)
               : NULL;
}

static Recorder *create(const char *path, const SourceInfo *info, WavPlacement placement,
                        Error *error) {
    Recorder *recorder = calloc(1, sizeof *recorder);
    if (recorder == NULL) {
        fail_memory(error);
        return NULL;
    }
    double peak = 0;
    for (size_t i = 0; i < info->channel_count; i++) {
        peak =
            fmax(peak, fmax(fabs(info->channels[i].rail_low), fabs(info->channels[i].rail_high)));
    }
    recorder->info = *info;
    recorder->info.derivation = placement == WAV_WHOLE ? info->derivation : DERIVED_NOT;
    text_copy(recorder->path, sizeof recorder->path, path);
    recorder->placement = placement;
    recorder->full_scale = full_scale_for(peak);
    recorder->writer = create_writer(recorder, placement, recorder->full_scale, error);
    if (recorder->writer == NULL) {
        free(recorder);
        return NULL;
    }
    return recorder;
}

Recorder *recorder_create(const char *path, const SourceInfo *info, bool force, Error *error) {
    return create(path, info, force ? WAV_REPLACE : WAV_NEW, error);
}

Recorder *recorder_create_whole(const char *path, const SourceInfo *info, Error *error) {
    return create(path, info, WAV_WHOLE, error);
}

static bool copy_rescaled(Recorder *recorder, WavWriter *copy, double full_scale, Error *error) {
    size_t channel_count = recorder->info.channel_count;
    SoundFile old = {0};
    bool is_copied = sound_file_open(&old, wav_writer_descriptor(recorder->writer), SFM_READ);
    for (uint64_t done = 0; is_copied && done < recorder->sample_count;) {
        size_t count = (size_t)sf_readf_float(old.handle, recorder->block,
                                              (sf_count_t)(BLOCK_SAMPLES / channel_count));
        recording_decode(recorder->block, count * channel_count, recorder->full_scale);
        recording_encode(recorder->block, count * channel_count, full_scale, recorder->block);
        is_copied = count > 0 && wav_writer_write(copy, recorder->block, count, error);
        done += count * channel_count;
    }
    sound_file_close(&old);
    return is_copied;
}

// The copy takes the file's place in one step, so there is a valid recording at every moment.
// If it cannot be made, the recording goes on as it is.
static void rescale(Recorder *recorder, double full_scale) {
    Error ignored;
    WavWriter *copy = create_writer(recorder, WAV_WHOLE, full_scale, &ignored);
    if (copy != NULL && copy_rescaled(recorder, copy, full_scale, &ignored) &&
        (recorder->placement == WAV_WHOLE || wav_writer_publish(copy, &ignored))) {
        wav_writer_abandon(recorder->writer);
        recorder->writer = copy;
        recorder->full_scale = full_scale;
    } else {
        wav_writer_abandon(copy);
    }
}

// Whether a live recording has been deleted, moved or replaced under the program.
static bool has_lost_its_name(const Recorder *recorder) {
    int descriptor = wav_writer_descriptor(recorder->writer);
    return recorder->placement != WAV_WHOLE && descriptor >= 0 &&
           !disk_is_named(descriptor, recorder->path);
}

static void make_room_for(Recorder *recorder, const float *values, size_t count) {
    if (recorder->sample_count > MOST_SAMPLES_REWRITTEN ||
        recorder->full_scale >= MOST_FULL_SCALE) {
        return;
    }
    float peak = 0;
    for (size_t i = 0; i < count; i++) {
        peak = fabsf(values[i]) > peak ? fabsf(values[i]) : peak;
    }
    if (peak > recorder->full_scale && wav_writer_descriptor(recorder->writer) >= 0 &&
        !has_lost_its_name(recorder)) {
        // Twice what is needed, so that it seldom happens again.
        rescale(recorder, full_scale_for(2.0 * peak));
    }
}

bool recorder_write(Recorder *recorder, const float *frames, size_t count, Error *error) {
    size_t channel_count = recorder->info.channel_count;
    make_room_for(recorder, frames, count * channel_count);
    for (size_t done = 0; done < count;) {
        size_t part = size_min(count - done, BLOCK_SAMPLES / channel_count);
        recording_encode(frames + done * channel_count, part * channel_count, recorder->full_scale,
                         recorder->block);
        if (!wav_writer_write(recorder->writer, recorder->block, part, error)) {
            return false;
        }
        recorder->sample_count += part * channel_count;
        done += part;
    }
    return true;
}

// The samples of a deleted file last while it is open. They go back under the old name if that is
// free, else beside it, else into the working folder.
static bool rescue(int descriptor, const char *path, Error *error) {
    char names[3][PATH_SIZE + sizeof RESCUED_ENDING];
    snprintf(names[0], sizeof names[0], "%s", path);
    snprintf(names[1], sizeof names[1], "%s" RESCUED_ENDING, path);
    snprintf(names[2], sizeof names[2], "%s" RESCUED_ENDING, text_base_name(path));
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        int copy = disk_create(names[i], true);
        bool is_copied = copy >= 0 && disk_copy(descriptor, copy);
        if (disk_close(copy) && is_copied) {
            return fail(error,
                        "%s was deleted, moved or replaced during the run, so all of it has been "
                        "saved again as %s: leave a recording in place until its run ends",
                        path, names[i]);
        }
    }
    return fail(error,
                "%s was deleted, moved or replaced during the run, and cannot be saved again "
                "(%s): if it was not moved, record it again",
                path, strerror(errno));
}

bool recorder_close(Recorder *recorder, Error *error) {
    int nameless =
        has_lost_its_name(recorder) ? disk_duplicate(wav_writer_descriptor(recorder->writer)) : -1;
    bool is_whole = wav_writer_close(recorder->writer, error);
    if (nameless >= 0) {
        is_whole = rescue(nameless, recorder->path, error);
        disk_close(nameless);
    }
    free(recorder);
    return is_whole;
}

void recorder_abandon(Recorder *recorder) {
    if (recorder != NULL) {
        wav_writer_abandon(recorder->writer);
        free(recorder);
    }
}

static bool take_frames(void *recorder, int64_t first, const float *frames, size_t count,
                        Error *error) {
    (void)first;
    return recorder_write(recorder, frames, count, error);
}

bool recorder_write_whole(Source *source, const char *path, Progress progress, Error *error) {
    Recorder *recorder = recorder_create_whole(path, &source->info, error);
    if (recorder == NULL || !file_pour(source, take_frames, recorder, progress, error)) {
        recorder_abandon(recorder);
        return false;
    }
    return recorder_close(recorder, error);
}
