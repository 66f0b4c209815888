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
    parser_start(&decoder->parser, &decoder->layout);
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

bool decoder_feed(Decoder *decoder, const unsigned char *bytes, size_t size, Rows *ready,
                  Error *error) {
    Rows *rows = &decoder->rows;
    Repair *repair = &decoder->repair;
    size_t unneeded = repair->settled - size_min(repair->settled, REPAIR_ROWS_BEHIND);
    rows_move(rows, 0, unneeded);
    repair->settled -= unneeded;
    repair->checked -= unneeded;
    size_t first = repair->settled;
    bool is_text = decoder->parser.layout != NULL;
    bool is_fed = is_text
                      ? parser_feed(&decoder->parser, bytes, size, rows, error)
                      : packets_feed(&decoder->packets, bytes, size, rows) || fail_memory(error);
    // Only a line without an ending can have been cut.
    repair->ends_cut =
        size == 0 && is_text && decoder->parser.lines.feeds + decoder->parser.lines.returns == 0;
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

void decoder_warn(const Decoder *decoder, Warnings *warnings) {
    warnings_merge(warnings, &decoder->layout.warnings);
    const Parser *parser = &decoder->parser;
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
