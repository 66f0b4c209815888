#include "source/audio_file.h"

#include "base/text.h"

#include <sndfile.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    Source source;
    SNDFILE *file;
    int descriptor;
} AudioFile;

static ReadStatus audio_read(Source *source, float *frames, size_t most, size_t *count,
                             Error *error) {
    (void)error;
    *count = (size_t)sf_readf_float(((AudioFile *)source)->file, frames, (sf_count_t)most);
    return *count > 0 ? READ_MORE : READ_END;
}

static bool audio_seek(Source *source, int64_t frame, Error *error) {
    return sf_seek(((AudioFile *)source)->file, frame, SEEK_SET) == frame ||
           fail(error, "cannot seek in the audio file: save it as a WAV file");
}

static void audio_close(Source *source) {
    AudioFile *audio = (AudioFile *)source;
    sf_close(audio->file);
    close(audio->descriptor);
    free(audio);
}

static const SourceDriver DRIVER = {audio_read, audio_seek, audio_close};

Source *audio_file_open(int descriptor, const char *path, bool *is_audio, Error *error) {
    SF_INFO header = {0};
    SNDFILE *file = sf_open_fd(descriptor, SFM_READ, &header, SF_FALSE);
    *is_audio = file != NULL;
    if (file == NULL) {
        return NULL;
    }
    AudioFile *audio = header.channels <= SOURCE_MOST_CHANNELS ? calloc(1, sizeof *audio) : NULL;
    if (audio == NULL) {
        sf_close(file);
        fail(error, "%s has too many channels: keep those of the photodiodes", path);
        return NULL;
    }
    source_init(&audio->source, &DRIVER, (size_t)header.channels);
    audio->file = file;
    audio->descriptor = descriptor;
    SourceInfo *info = &audio->source.info;
    info->rate_hz = header.samplerate;
    info->frame_count = header.frames;
    text_copy(info->format, sizeof info->format, "audio");
    text_copy(info->rate_from, sizeof info->rate_from, "the header");
    return &audio->source;
}
