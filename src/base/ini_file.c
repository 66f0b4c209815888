#include "base/ini_file.h"

#include "base/os/encoding.h"
#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// Ends the reading of something endless, such as a device.
enum { MOST_BYTES = 1 << 18 };

typedef struct {
    const char *next; // the text that is left
    IniFile *file;
    int line;
    const char *fault; // the first, at `line`
} Reader;

// Drops the indentation, which inih would take for the continuation of a value.
static char *read_line(char *text, int size, void *context) {
    Reader *reader = context;
    if (reader->fault != NULL || *reader->next == '\0') {
        return NULL;
    }
    reader->line++;
    const char *start = reader->next + strspn(reader->next, " \t");
    size_t length = strcspn(start, "\r\n");
    const char *end = start + length;
    reader->next = end + (*end != '\0') + (end[0] == '\r' && end[1] == '\n');
    if (length + 2 >= (size_t)size || length + 2 >= INI_LINE_SIZE) {
        reader->fault = "the line is too long: keep it under 198 characters";
        return NULL;
    }
    memcpy(text, start, length);
    text[length] = '\0';
    return text;
}

static int keep_entry(void *context, const char *section, const char *key, const char *value) {
    (void)section;
    Reader *reader = context;
    if (ini_file_find(reader->file, key) != NULL) {
        reader->fault = "this key was given before: remove one of the two";
    } else if (reader->file->count == INI_MOST_ENTRIES) {
        reader->fault = "there are too many entries: check that the file is the right one";
    } else {
        IniEntry *entry = &reader->file->items[reader->file->count++];
        text_copy(entry->key, sizeof entry->key, key + strspn(key, "-"));
        for (char *next = entry->key; *next != '\0'; next++) {
            *next = (char)(*next == '_' || *next == ' ' ? '-' : tolower((unsigned char)*next));
        }
        text_copy(entry->value, sizeof entry->value, value);
        entry->line = reader->line;
    }
    return 1;
}

// `text` has room for four times MOST_BYTES. A wrong guess at the encoding shows when a name is not
// found.
static bool load_text(FILE *stream, const char *name, char *text, Error *error) {
    char *bytes = text + (size_t)3 * MOST_BYTES;
    size_t size = fread(bytes, 1, MOST_BYTES, stream);
    if (ferror(stream)) {
        return fail(error, "cannot read %s (%s): name a text file", name, strerror(errno));
    }
    if (size == MOST_BYTES) {
        return fail(error, "%s is too long: check that it is the right file", name);
    }
    return encoding_to_utf8(bytes, size, text, &(bool){false}) ||
           fail(error, "%s is not plain text: save it as UTF-8", name);
}

bool ini_file_read(FILE *stream, const char *name, int newest_version, IniFile *file,
                   Error *error) {
    char *text = malloc((size_t)4 * MOST_BYTES);
    Reader reader = {.next = text, .file = file};
    file->count = 0;
    bool is_loaded = text != NULL ? load_text(stream, name, text, error) : fail_memory(error);
    int broken_line = is_loaded ? ini_parse_stream(read_line, &reader, keep_entry, &reader) : 0;
    free(text);
    if (!is_loaded) {
        return false;
    }
    const IniEntry *entry = ini_file_find(file, "version");
    double version = 1;
    if (entry != NULL && (text_to_numbers(entry->value, &version, 1) != 1 || version < 1 ||
                          version != floor(version))) {
        return fail(error, "%s, line %d: the version cannot be '%s': write version = %d", name,
                    entry->line, entry->value, newest_version);
    }
    if (version > newest_version) {
        return fail(error,
                    "%s has format version %g, and this pulselock reads up to %d: upgrade it", name,
                    version, newest_version);
    }
    if (broken_line != 0) {
        return fail(error, "%s, line %d: this is no entry: write KEY = VALUE, or # for a comment",
                    name, broken_line);
    }
    return reader.fault == NULL || fail(error, "%s, line %d: %s", name, reader.line, reader.fault);
}

const IniEntry *ini_file_find(const IniFile *file, const char *key) {
    for (size_t i = 0; i < file->count; i++) {
        if (text_equals_loosely(file->items[i].key, key)) {
            return &file->items[i];
        }
    }
    return NULL;
}
