#include "support/unit.h"

#include "base/text.h"
#include "support/reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void text_add_bytes(Text *text, const void *bytes, size_t size) {
    if (!array_reserve(text, text->count + size + 1)) {
        abort();
    }
    *(char *)mempcpy(text->items + text->count, bytes, size) = '\0';
    text->count += size;
}

void text_add(Text *text, const char *format, ...) {
    char piece[1024];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);
    assert_in_range(length, 0, sizeof piece - 1);
    text_add_bytes(text, piece, length);
}

const Reading *read_bytes(const void *bytes, size_t size, FileOptions options) {
    static Reading reading;
    Source *source = file_open(scratch_file("table", bytes, size), &options, &reading.error);
    reading.is_open = source != NULL;
    reading.frames.count = reading.warnings.count = 0;
    if (source == NULL) {
        return &reading;
    }
    reading.info = source->info;
    size_t wanted = source->info.frame_count + 1;
    size_t count = 0;
    assert_true(array_reserve(&reading.frames, wanted * source->info.channel_count));
    assert_true(source_read_fully(source, reading.frames.items, wanted, &count, &reading.error));
    assert_int_equal(count, source->info.frame_count);
    reading.frames.count = count * source->info.channel_count;
    reading.warnings = source->warnings;
    source_close(source);
    return &reading;
}

const Reading *read_text(Text *text, FileOptions options) {
    const Reading *reading = read_bytes(text->items, text->count, options);
    free(text->items);
    *text = (Text){0};
    assert_string_equal(reading->is_open ? "" : reading->error.message, "");
    return reading;
}

const char *reading_codes(const Reading *reading) {
    static char codes[512];
    codes[0] = '\0';
    for (size_t i = 0; i < reading->warnings.count; i++) {
        text_append(codes, sizeof codes, "%s ", warning_name(reading->warnings.items[i].code));
    }
    return codes;
}
