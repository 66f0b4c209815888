#include "base/ini_file.h"

#include "base/text.h"

#include <errno.h>
#include <ini.h>
#include <math.h>
#include <string.h>

// Ends the reading of something endless, such as a device.
enum { MOST_LINES = 10000 };

typedef struct {
    FILE *stream;
    IniFile *file;
    int line;
    const char *fault; // the first, at `line`
} Reader;

// Drops the indentation, which inih would take for the continuation of a value.
static char *read_line(char *text, int size, void *context) {
    Reader *reader = context;
    int byte = reader->fault == NULL ? getc(reader->stream) : EOF;
    if (byte == EOF) {
        return NULL;
    }
    if (++reader->line > MOST_LINES) {
        reader->fault = "the file is too long: check that it is the right one";
    }
    int length = 0;
    for (int seen = 1; byte != EOF && byte != '\n' && reader->fault == NULL; seen++) {
        if (byte == '\0') {
            reader->fault = "this is not plain text: save the file as UTF-8";
        } else if (seen >= size - 2 || seen >= INI_LINE_SIZE - 2) {
            reader->fault = "the line is too long: keep it under 198 characters";
        } else if (length > 0 || (byte != ' ' && byte != '\t')) {
            text[length++] = (char)byte;
        }
        byte = getc(reader->stream);
    }
    text[length] = '\0';
    return reader->fault == NULL ? text : NULL;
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
        text_copy(entry->key, sizeof entry->key, key);
        text_copy(entry->value, sizeof entry->value, value);
        entry->line = reader->line;
    }
    return 1;
}

bool ini_file_read(FILE *stream, const char *name, int newest_version, IniFile *file,
                   Error *error) {
    Reader reader = {.stream = stream, .file = file};
    file->count = 0;
    int broken_line = ini_parse_stream(read_line, &reader, keep_entry, &reader);
    if (ferror(stream)) {
        return fail(error, "cannot read %s (%s): name a text file", name, strerror(errno));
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
        if (strcmp(file->items[i].key, key) == 0) {
            return &file->items[i];
        }
    }
    return NULL;
}
