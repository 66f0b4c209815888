#include "formats/decoder.h"

#include "base/array.h"
#include "formats/serial_packets.h"
#include "formats/table/parser.h"
#include "formats/unsupported_files.h"

#include <stdlib.h>

struct Decoder {
    Layout layout; // of packets, only its info is set
    Parser parser; // has no layout, for packets
    Packets packets;
    Rows rows;
    Repair repair;
    Counter counters[SOURCE_MOST_CHANNELS + 1]; // of each channel, and then of the time
};

static bool understand(Decoder *decoder, const unsigned char *head, size_t size, bool is_whole,
                       const FileOptions *options, TablePurpose purpose, Error *error) {
    Protocol protocol = options->protocol;
    if (packets_detect(head, size, protocol, &decoder->packets, &decoder->layout.info)) {
        return true;
    }
    if (protocol > PROTOCOL_TEXT) {
        return fail(error,
                    "it holds no %s: leave out --protocol to have the format detected, and "
                    "check the baud rate",
                    protocol == PROTOCOL_FRAMES ? "frames such as B1520;2310;"
                                                : "ProtoCentral packets");
    }
    if (!unsupported_file_check(head, size, error) ||
        !layout_find(&decoder->layout, head, size, is_whole, options, purpose, error)) {
        return false;
    }
    decoder->repair.finds_spikes = decoder->layout.came_by_wire;
    decoder->repair.starts_cut = !decoder->layout.has_titles;
    const Layout *layout = &decoder->layout;
    for (const Column *column = layout->columns; column < layout->columns + layout->column_count;
         column++) {
        if (column->role != ROLE_IGNORED) {
            size_t place = column->role == ROLE_TIME ? layout->info.channel_count : column->channel;
            decoder->counters[place] = column->counter;
            decoder->counters[place].scale = column->title.scale;
        }
    }
    parser_start(&decoder->parser, layout);
    return true;
}

Decoder *decoder_create(const unsigned char *head, size_t size, bool is_whole,
                        const FileOptions *options, TablePurpose purpose, Error *error) {
    Decoder *decoder = calloc(1, sizeof *decoder);
    if ((decoder != NULL || fail_memory(error)) &&
        understand(decoder, head, size_min(size, TABLE_HEAD_BYTES),
                   is_whole && size <= TABLE_HEAD_BYTES, options, purpose, error)) {
        decoder->rows.width = decoder->layout.info.channel_count;
        if (rows_reserve(&decoder->rows, 1) || fail_memory(error)) {
            return decoder;
        }
    }
    decoder_destroy(decoder);
    return NULL;
}

const SourceInfo *decoder_info(const Decoder *decoder) {
    return &decoder->layout.info;
}

const Timing *decoder_timing(const Decoder *decoder) {
    return &decoder->layout.timing;
}

double decoder_lift(const Decoder *decoder, size_t channel) {
    return counter_lift(&decoder->counters[channel]);
}

Stamp decoder_first_stamp(const Decoder *decoder) {
    return decoder->parser.clock.first;
}

bool decoder_feed(Decoder *decoder, const unsigned char *bytes, size_t size, Rows *ready,
                  Error *error) {
    Rows *rows = &decoder->rows;
    Repair *repair = &decoder->repair;
    size_t unneeded = repair->settled - size_min(repair->settled, REPAIR_ROWS_BEHIND);
    rows_move(rows, 0, unneeded);
    repair->settled -= unneeded;
    repair->checked -= unneeded;
    size_t first = repair->settled;
    size_t old_count = rows->count;
    bool is_text = decoder->parser.layout != NULL;
    bool is_fed = is_text
                      ? parser_feed(&decoder->parser, bytes, size, rows, error)
                      : packets_feed(&decoder->packets, bytes, size, rows) || fail_memory(error);
    for (size_t column = 0; column <= rows->width; column++) {
        counter_restore(&decoder->counters[column], rows, old_count, column);
    }
    // Only a line without an ending can have been cut.
    repair->ends_cut = size == 0 && is_text && !decoder->layout.is_log &&
                       decoder->parser.lines.feeds + decoder->parser.lines.returns == 0;
    if (!is_fed || !(repair_rows(repair, rows, size == 0) || fail_memory(error))) {
        return false;
    }
    *ready = (Rows){.width = rows->width,
                    .count = repair->settled - first,
                    .times = rows->times + first,
                    .values = rows->values + first * rows->width,
                    .lengths = rows->lengths + first};
    return true;
}

static void warn_of_counts(const Counter *counter, const char *name, Warnings *warnings) {
    if (counter->wraps) {
        warnings_add(warnings, WARNING_AMBIGUOUS,
                     "the counts of %s wrap at 16 bits and are joined up, but their level, and R "
                     "with it, is wrong if it lay a multiple of 65536 higher: make the board keep "
                     "them in 32 bits",
                     name);
    }
    if (counter->zeros_restored > 0) {
        warnings_add(warnings, WARNING_DROPPED,
                     "%zu counts of %s have lost their trailing zeros, which are put back: use the "
                     "file that the board wrote, if you still have it",
                     counter->zeros_restored, name);
    }
}

void decoder_warn(const Decoder *decoder, Warnings *warnings) {
    warnings_merge(warnings, &decoder->layout.warnings);
    for (size_t i = 0; i < decoder->rows.width; i++) {
        warn_of_counts(&decoder->counters[i], decoder->layout.info.channels[i].name, warnings);
    }
    const Parser *parser = &decoder->parser;
    if (decoder->layout.is_log && parser->stray_count > 0) {
        warnings_add(warnings, WARNING_DROPPED,
                     "line %zu%s cannot be read whole: type a plain number or nothing in each cell",
                     parser->first_stray_line, parser->stray_count > 1 ? ", among others," : "");
        return;
    }
    // A reading printed now and then between the samples is usual, and a short footer too.
    if (parser->stray_count > 20 && parser->stray_count > parser->row_count / 8) {
        warnings_add(
            warnings, WARNING_DROPPED,
            "%zu lines, from line %zu on, hold numbers but are not like the rows of "
            "samples and are left out: if they are samples, save them as a file of their own",
            parser->stray_count, parser->first_stray_line);
    }
    size_t lost = decoder->repair.lost_count;
    const Rows *rows = &decoder->rows;
    if (decoder->repair.ends_cut && lost > 0 && rows->lengths[rows->count - 1] == 0) {
        lost--;
        warnings_add(
            warnings, WARNING_TRUNCATED,
            "the last line is cut off, and is left out: if more is missing, copy the file again");
    }
    if (lost > 0) {
        warnings_add(warnings, WARNING_DROPPED,
                     "%zu damaged %s%s dropped, with no loss of time: if there are many, check the "
                     "cable and the baud rate",
                     lost, parser->layout != NULL ? "line" : "frame",
                     lost == 1 ? " was" : "s were");
    }
}

void decoder_destroy(Decoder *decoder) {
    if (decoder != NULL) {
        free(decoder->rows.times);
        free(decoder->rows.values);
        free(decoder->rows.lengths);
        free(decoder);
    }
}
