#include "formats/audio/wav_writer.h"

#include "base/os/disk.h"
#include "base/os/safe_file.h"
#include "base/text.h"
#include "formats/audio/sound_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct WavWriter {
    SoundFile sound;
    int descriptor;
    SafeFile whole; // open until a WAV_WHOLE file is published
    char path[PATH_SIZE];
};

static bool open_in_place(WavWriter *writer, WavPlacement placement, Error *error) {
    PathKind old = disk_path_kind(writer->path);
    if (strcmp(writer->path, "-") == 0 || old == PATH_PIPE) {
        return fail_usage(error, "a recording cannot go into a pipe: give -o a file's name");
    }
    // There is nothing to lose in /dev/null, and a folder gets a message of its own.
    bool is_spared = placement == WAV_NEW && old != PATH_DEVICE && old != PATH_FOLDER;
    writer->descriptor = disk_create(writer->path, is_spared);
    if (writer->descriptor < 0 && errno == EEXIST) {
        return fail(error, "%s exists already: choose another name, or replace it with --force",
                    writer->path);
    }
    return writer->descriptor >= 0 || safe_file_fail(writer->path, errno, error);
}

// The header is rewritten as the file grows, so what goes into a pipe is gathered in a file first.
static bool open_whole(WavWriter *writer, Error *error) {
    if (!safe_file_open(&writer->whole, writer->path, error)) {
        return false;
    }
    bool is_stream = writer->whole.temporary[0] == '\0';
    if (is_stream && disk_is_terminal(writer->whole.stream)) {
        return fail_usage(error, "a WAV file is not for a terminal: give -o a file's name");
    }
    FILE *stream = is_stream ? tmpfile() : writer->whole.stream;
    if (stream == NULL) {
        return safe_file_fail(writer->path, errno, error);
    }
    writer->descriptor = disk_duplicate_stream(stream);
    int cause = errno;
    if (is_stream) {
        fclose(stream);
    }
    // The lock goes with the file when it takes the place of a recording in progress.
    return (writer->descriptor >= 0 && disk_lock(writer->descriptor)) ||
           safe_file_fail(writer->path, cause, error);
}

static bool check(const WavWriter *writer, Error *error) {
    return writer->sound.system_error == 0 ||
           safe_file_fail(writer->path, writer->sound.system_error, error);
}

static bool write_header(WavWriter *writer, WavLayout layout, Error *error) {
    writer->sound.header = (SF_INFO){.samplerate = layout.rate_hz,
                                     .channels = (int)layout.channel_count,
                                     .format = layout.is_16_bit ? SF_FORMAT_WAV | SF_FORMAT_PCM_16
                                                                : SF_FORMAT_RF64 | SF_FORMAT_FLOAT};
    if (!sound_file_open(&writer->sound, writer->descriptor, SFM_WRITE)) {
        return check(writer, error) &&
               fail(error, "cannot write %s (%s): choose another rate or fewer channels",
                    writer->path, writer->sound.refusal);
    }
    SNDFILE *handle = writer->sound.handle;
    if (layout.comment != NULL) {
        sf_set_string(handle, SF_STR_COMMENT, layout.comment);
    }
    sf_command(handle, layout.is_16_bit ? SFC_SET_CLIPPING : SFC_RF64_AUTO_DOWNGRADE, NULL,
               SF_TRUE);
    sf_command(handle, SFC_SET_UPDATE_HEADER_AUTO, NULL, SF_TRUE);
    sf_command(handle, SFC_UPDATE_HEADER_NOW, NULL, 0);
    return check(writer, error);
}

WavWriter *wav_writer_create(const char *path, WavPlacement placement, WavLayout layout,
                             Error *error) {
    WavWriter *writer = calloc(1, sizeof *writer);
    if (writer == NULL) {
        fail_memory(error);
        return NULL;
    }
    writer->descriptor = -1;
    text_copy(writer->path, sizeof writer->path, path);
    bool is_open = placement == WAV_WHOLE ? open_whole(writer, error)
                                          : open_in_place(writer, placement, error);
    if (is_open && write_header(writer, layout, error)) {
        return writer;
    }
    // Half a header would only stand in the way of the next try.
    if (is_open && placement == WAV_NEW && wav_writer_descriptor(writer) >= 0) {
        disk_remove_file(path);
    }
    wav_writer_abandon(writer);
    return NULL;
}

// A full disk takes part of a frame, which other programs would stumble over.
static void drop_partial_frame(WavWriter *writer, sf_count_t start) {
    const SF_INFO *header = &writer->sound.header;
    sf_count_t sample_size = (header->format & SF_FORMAT_SUBMASK) == SF_FORMAT_FLOAT ? 4 : 2;
    sf_count_t end = writer->sound.position;
    end -= (end - start) % (sample_size * header->channels);
    if (disk_truncate(writer->descriptor, end)) {
        writer->sound.position = end;
        sf_command(writer->sound.handle, SFC_UPDATE_HEADER_NOW, NULL, 0);
    }
}

bool wav_writer_write(WavWriter *writer, const float *frames, size_t count, Error *error) {
    sf_count_t start = writer->sound.position;
    if (!check(writer, error)) {
        return false;
    }
    if (sf_writef_float(writer->sound.handle, frames, (sf_count_t)count) != (sf_count_t)count) {
        drop_partial_frame(writer, start);
        if (writer->sound.system_error == 0) {
            writer->sound.system_error = EIO;
        }
    }
    return check(writer, error);
}

static bool copy_to_stream(const WavWriter *writer, Error *error) {
    char bytes[65536];
    for (int64_t done = 0; !ferror(writer->whole.stream);) {
        size_t count = disk_read(writer->descriptor, done, bytes, sizeof bytes);
        if (count == 0) {
            return errno == 0 || safe_file_fail(writer->path, errno, error);
        }
        fwrite(bytes, 1, count, writer->whole.stream);
        done += (int64_t)count;
    }
    return safe_file_fail(writer->path, errno, error);
}

bool wav_writer_publish(WavWriter *writer, Error *error) {
    return writer->whole.stream == NULL ||
           ((writer->whole.temporary[0] != '\0' || copy_to_stream(writer, error)) &&
            safe_file_commit(&writer->whole, error));
}

int wav_writer_descriptor(const WavWriter *writer) {
    return disk_size(writer->descriptor) >= 0 ? writer->descriptor : -1;
}

bool wav_writer_close(WavWriter *writer, Error *error) {
    sound_file_close(&writer->sound);
    bool is_whole = check(writer, error) && wav_writer_publish(writer, error);
    // A network disk reports that it is full only now.
    if (!disk_close(writer->descriptor) && is_whole) {
        is_whole = safe_file_fail(writer->path, errno, error);
    }
    writer->descriptor = -1;
    wav_writer_abandon(writer);
    return is_whole;
}

void wav_writer_abandon(WavWriter *writer) {
    if (writer != NULL) {
        sound_file_close(&writer->sound);
        disk_close(writer->descriptor);
        safe_file_abandon(&writer->whole);
        free(writer);
    }
}
