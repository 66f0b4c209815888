#include "formats/audio/audio_file.h"

#include "base/array.h"
#include "base/os/disk.h"
#include "base/os/worker.h"
#include "base/text.h"
#include "dsp/simd.h"
#include "formats/audio/audio_container.h"
#include "formats/audio/recording.h"
#include "formats/audio/sound_file.h"
#include "formats/format.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Enough to make system calls rare, and little enough to stay in the processor's cache.
enum { BUFFER_SAMPLES = 32768 };

// Reading a header takes a millisecond, but libsndfile 1.2 loops for ever on some damaged ones.
static const double HEADER_LIMIT_S = 5;

typedef struct {
    Source source;
    SoundFile file;
    char path[256];    // for messages
    int bits;          // of an integer sample; 0 for floats and lossy codes
    double full_scale; // of a recording; 0 for any other file
    int64_t next_frame;
    short buffer[BUFFER_SAMPLES];
} AudioFile;

static const struct {
    const char *name;
    int subtype, bits;
} ENCODINGS[] = {
    {"8-bit", SF_FORMAT_PCM_S8, 8},         {"8-bit", SF_FORMAT_PCM_U8, 8},
    {"16-bit", SF_FORMAT_PCM_16, 16},       {"24-bit", SF_FORMAT_PCM_24, 24},
    {"32-bit", SF_FORMAT_PCM_32, 32},       {"32-bit float", SF_FORMAT_FLOAT, 0},
    {"64-bit float", SF_FORMAT_DOUBLE, 0},  {"16-bit ALAC", SF_FORMAT_ALAC_16, 16},
    {"24-bit ALAC", SF_FORMAT_ALAC_24, 24},
};

VECTORISED static void widen_codes(const short *restrict codes, size_t count,
                                   float *restrict samples) {
    for (size_t i = 0; i < count; i++) {
        samples[i] = (float)codes[i] * (1.0F / 32768);
    }
}

// Infinity times zero is NaN, and any other sample times zero adds nothing.
VECTORISED static void blank_infinities(float *samples, size_t count) {
    for (size_t i = 0; i < count; i++) {
        samples[i] += samples[i] * 0.0F;
    }
}

static size_t read_frames(AudioFile *audio, float *frames, size_t most) {
    size_t channel_count = audio->source.info.channel_count;
    if (audio->bits == 16) {
        // libsndfile's own conversion is not vectorised, and costs several times the reading.
        most = size_min(most, BUFFER_SAMPLES / channel_count);
        size_t count = (size_t)sf_readf_short(audio->file.handle, audio->buffer, (sf_count_t)most);
        widen_codes(audio->buffer, count * channel_count, frames);
        return count;
    }
    return (size_t)sf_readf_float(audio->file.handle, frames, (sf_count_t)most);
}

static void warn_of_cut(AudioFile *audio, int64_t frame_count) {
    warnings_add(&audio->source.warnings, WARNING_TRUNCATED,
                 "the file is cut off or damaged after %.1f s, and was read that far: "
                 "copy it again if the original is whole",
                 (double)frame_count / audio->source.info.rate_hz);
}

static ReadStatus audio_read(Source *source, float *frames, size_t most, size_t *count,
                             Error *error) {
    AudioFile *audio = (AudioFile *)source;
    int64_t left = source->info.frame_count - audio->next_frame;
    *count = read_frames(audio, frames, left < (int64_t)most ? (size_t)left : most);
    audio->next_frame += (int64_t)*count;
    if (audio->full_scale > 0) {
        recording_decode(frames, *count * source->info.channel_count, audio->full_scale);
    } else if (audio->bits == 0) {
        blank_infinities(frames, *count * source->info.channel_count);
    }
    if (*count > 0 || (most == 0 && left > 0)) {
        return READ_MORE;
    }
    if (audio->file.system_error != 0) {
        fail(error, "cannot read %s (%s): check the disk, or copy the file again", audio->path,
             strerror(audio->file.system_error));
        return READ_FAILED;
    }
    if (left > 0) {
        warn_of_cut(audio, audio->next_frame);
    }
    return READ_END;
}

static bool reopen(AudioFile *audio) {
    SF_INFO before = audio->file.header;
    sound_file_close(&audio->file);
    return sound_file_open(&audio->file, audio->file.descriptor, SFM_READ) &&
           audio->file.header.channels == before.channels;
}

// Decodes and drops up to `most` frames; returns how many there were.
static int64_t skip_frames(AudioFile *audio, int64_t most) {
    int64_t block = BUFFER_SAMPLES / audio->file.header.channels;
    int64_t done = 0;
    for (int64_t count = 1; done < most && count > 0; done += count) {
        count = sf_readf_short(audio->file.handle, audio->buffer,
                               most - done < block ? most - done : block);
    }
    return done;
}

static bool audio_seek(Source *source, int64_t frame, Error *error) {
    AudioFile *audio = (AudioFile *)source;
    audio->next_frame = frame < source->info.frame_count ? frame : source->info.frame_count;
    if (frame >= source->info.frame_count ||
        sf_seek(audio->file.handle, frame, SEEK_SET) == frame) {
        return true;
    }
    // Some codes, and damaged streams, can only be read from their start.
    return (reopen(audio) && skip_frames(audio, frame) == frame) ||
           fail(error, "%s is damaged before %.1f s: copy it again, or save it as a WAV file",
                audio->path, (double)frame / source->info.rate_hz);
}

static void audio_close(Source *source) {
    AudioFile *audio = (AudioFile *)source;
    sound_file_close(&audio->file);
    disk_close(audio->file.descriptor);
    free(audio);
}

static const SourceDriver DRIVER = {audio_read, audio_seek, audio_close};

static const char *library_name(int format) {
    SF_FORMAT_INFO known = {.format = format, .name = "audio"};
    sf_command(NULL, SFC_GET_FORMAT_INFO, &known, sizeof known);
    return known.name != NULL ? known.name : "audio";
}

static void describe_format(AudioFile *audio) {
    SourceInfo *info = &audio->source.info;
    int container = audio->file.header.format & SF_FORMAT_TYPEMASK;
    int subtype = audio->file.header.format & SF_FORMAT_SUBMASK;
    const char *encoding = library_name(subtype);
    for (size_t i = 0; i < COUNT_OF(ENCODINGS); i++) {
        if (ENCODINGS[i].subtype == subtype) {
            encoding = ENCODINGS[i].name;
            audio->bits = ENCODINGS[i].bits;
        }
    }
    // The library's names go on in brackets, as in "WAV (Microsoft)".
    const char *name = library_name(container == SF_FORMAT_WAVEX ? SF_FORMAT_WAV : container);
    snprintf(info->format, sizeof info->format, "%.*s, %s", (int)strcspn(name, " "), name,
             encoding);
    for (size_t i = 0; i < info->channel_count && audio->bits > 0; i++) {
        info->channels[i].rail_low = -1;
        info->channels[i].rail_high = 1 - ldexp(1, 1 - audio->bits);
    }
}

// libsndfile trims the length of plain samples to the file's size, but believes a compressed
// stream. Where the last frame of one is not there, its frames are counted.
static bool measure_length(AudioFile *audio, bool *is_cut) {
    int64_t stated = audio->file.header.frames;
    audio->source.info.frame_count = stated;
    bool is_stated = stated > 0 && stated < SF_COUNT_MAX;
    if (is_stated && sf_seek(audio->file.handle, stated - 1, SEEK_SET) == stated - 1 &&
        skip_frames(audio, 1) == 1) {
        return sf_seek(audio->file.handle, 0, SEEK_SET) == 0 || reopen(audio);
    }
    if (!reopen(audio)) {
        return false;
    }
    audio->source.info.frame_count = skip_frames(audio, SF_COUNT_MAX);
    *is_cut |= is_stated && audio->source.info.frame_count < stated;
    return reopen(audio);
}

static bool understand(AudioFile *audio, bool is_cut, Error *error) {
    const SF_INFO *header = &audio->file.header;
    if (header->channels > SOURCE_MOST_CHANNELS) {
        return fail(error, "%s has %d channels, and %d is the most: keep those of the photodiodes",
                    audio->path, header->channels, SOURCE_MOST_CHANNELS);
    }
    source_init(&audio->source, &DRIVER, (size_t)header->channels);
    SourceInfo *info = &audio->source.info;
    info->rate_hz = header->samplerate;
    text_copy(info->rate_from, sizeof info->rate_from, "the header");
    describe_format(audio);
    if (!recording_understand(sf_get_string(audio->file.handle, SF_STR_COMMENT), audio->path, info,
                              &audio->full_scale, error)) {
        return false;
    }
    if (audio->full_scale > 0) {
        text_append(info->format, sizeof info->format, ", pulselock recording");
    }
    if (!measure_length(audio, &is_cut)) {
        return fail(error, "%s changed while it was read: try again", audio->path);
    }
    if (info->frame_count == 0) {
        return fail(error, "%s %s: record or copy it again", audio->path,
                    is_cut ? "is cut off before its first sample" : "holds no samples");
    }
    if (is_cut) {
        warn_of_cut(audio, info->frame_count);
    }
    return true;
}

static void open_header(void *context) {
    SoundFile *file = &((AudioFile *)context)->file;
    sound_file_open(file, file->descriptor, SFM_READ);
}

static void discard(void *context) {
    audio_close(context);
}

// On false `audio` is gone.
static bool open_header_in_time(AudioFile *audio) {
    Worker *worker = worker_start(open_header, audio);
    if (worker == NULL) {
        open_header(audio);
        return true;
    }
    return worker_finish(worker, HEADER_LIMIT_S, HEADER_LIMIT_S, discard);
}

static bool may_be_audio(int descriptor, const char *path) {
    return !audio_container_probe(descriptor, path).is_look_alike;
}

static Source *open_audio(int descriptor, const char *path, const FileOptions *options,
                          bool *is_audio, Error *error) {
    AudioContainer container = audio_container_probe(descriptor, path);
    AudioFile *audio = calloc(1, sizeof *audio);
    // Its own descriptor, because a thread that is given up on outlives the caller's.
    int own = audio != NULL ? disk_duplicate(descriptor) : -1;
    if (own < 0) {
        fail(error, "cannot open %s (%s): close other programs", path, strerror(errno));
        free(audio);
        return NULL;
    }
    text_copy(audio->path, sizeof audio->path, path);
    audio->file.descriptor = own;
    audio->file.is_unfinished = container.is_unfinished;
    if (!open_header_in_time(audio)) {
        fail(error, "the header of %s is damaged, or its disk does not answer: copy it again",
             path);
        return NULL;
    }
    if ((audio->file.header.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MAT4) {
        // An old MATLAB file has no signature, and its first number need not be a sample rate.
        *is_audio = false;
    } else if (audio->file.handle == NULL) {
        *is_audio = container.is_audio;
        audio->file.refusal[strcspn(audio->file.refusal, "\n")] = '\0';
        fail(error,
             "%s is an audio file that cannot be read (%s): copy it again, or save it as "
             "a WAV file",
             path, container.is_cut ? "it is cut off" : audio->file.refusal);
    } else if (understand(audio, container.is_cut || container.is_unfinished, error)) {
        if (options->rate_hz > 0) {
            audio->source.info.rate_hz = options->rate_hz;
            text_copy(audio->source.info.rate_from, sizeof audio->source.info.rate_from, "--rate");
        }
        return &audio->source;
    }
    discard(audio);
    return NULL;
}

const Format AUDIO_FORMAT = {"audio", may_be_audio, open_audio};

Source *audio_file_open(int descriptor, const char *path, bool *is_audio, Error *error) {
    *is_audio = may_be_audio(descriptor, path);
    Source *source =
        *is_audio ? open_audio(descriptor, path, &(FileOptions){0}, is_audio, error) : NULL;
    if (source != NULL) {
        disk_close(descriptor);
    }
    return source;
}
