#include "formats/decoder.h"

#include "base/array.h"
#include "formats/file_kind.h"
#include "formats/serial_packets.h"
#include "formats/table/parser.h"
#include "formats/table/repair_rows.h"

#include <stdlib.h>

struct Decoder {
    Layout *layout; // NULL for packets
    Parser *parser;
    Packets packets;
    SourceInfo packet_info;
    Rows rows;
    Mender mender;
};

static bool understand(Decoder *decoder, const unsigned char *head, size_t size, bool is_whole,
                       const FileOptions *options, TablePurpose purpose, Error *error) {
    Protocol protocol = options->protocol;
    if (packets_detect(head, size, protocol, &decoder->packets, &decoder->packet_info)) {
        return true;
    }
    if (protocol > PROTOCOL_TEXT) {
        return fail(error,
                    "it holds no %s: leave out --protocol to have the format detected, and "
                    "check the baud rate",
                    protocol == PROTOCOL_FRAMES ? "frames such as B1520;2310;"
                                                : "ProtoCentral packets");
    }
    if (!file_kind_check(head, size, error)) {
        return false;
    }
    decoder->layout = layout_find(head, size, is_whole, options, purpose, error);
    if (decoder->layout == NULL) {
        return false;
    }
    decoder->mender.finds_spikes = decoder->layout->came_by_wire;
    decoder->mender.starts_cut = !decoder->layout->has_titles;
    decoder->parser = parser_create(decoder->layout);
    return decoder->parser != NULL || fail_memory(error);
}

Decoder *decoder_create(const unsigned char *head, size_t size, bool is_whole,
                        const FileOptions *options, TablePurpose purpose, Error *error) {
    Decoder *decoder = calloc(1, sizeof *decoder);
    if (!(decoder != NULL || fail_memory(error)) ||
        !understand(decoder, head, size_min(size, TABLE_HEAD_BYTES),
                    is_whole && size <= TABLE_HEAD_BYTES, options, purpose, error)) {
        decoder_destroy(decoder);
        return NULL;
    }
    decoder->rows.width = decoder_info(decoder)->channel_count;
    if (!rows_reserve(&decoder->rows, 1)) {
        decoder_destroy(decoder);
        fail_memory(error);
        return NULL;
    }
    return decoder;
}

const SourceInfo *decoder_info(const Decoder *decoder) {
    return decoder->layout != NULL ? &decoder->layout->info : &decoder->packet_info;
}

const Timing *decoder_timing(const Decoder *decoder) {
    static const Timing UNTIMED = {.kind = TIME_NONE};
    return decoder->layout != NULL ? &decoder->layout->timing : &UNTIMED;
}

bool decoder_feed(Decoder *decoder, const unsigned char *bytes, size_t size, Rows *ready,
                  Error *error) {
    Rows *rows = &decoder->rows;
    mend_forget(&decoder->mender, rows);
    size_t first = decoder->mender.settled;
    bool is_fed = decoder->parser != NULL
                      ? parser_feed(decoder->parser, bytes, size, rows, error)
                      : packets_feed(&decoder->packets, bytes, size, rows) || fail_memory(error);
    // Only a line without an ending can have been cut.
    decoder->mender.ends_cut =
        size == 0 && decoder->parser != NULL && parser_ends_cut(decoder->parser);
    if (!is_fed || !(mend_rows(&decoder->mender, rows, size == 0) || fail_memory(error))) {
        return false;
    }
    *ready = (Rows){.width = rows->width,
                    .count = decoder->mender.settled - first,
                    .times = rows->times + first,
                    .values = rows->values + first * rows->width,
                    .lengths = rows->lengths + first};
    return true;
}

void decoder_warn(const Decoder *decoder, Warnings *warnings) {
    if (decoder->layout != NULL) {
        warnings_merge(warnings, &decoder->layout->warnings);
        parser_warn(decoder->parser, warnings);
    }
    size_t lost = decoder->mender.lost_count;
    const Rows *rows = &decoder->rows;
    if (decoder->mender.ends_cut && lost > 0 && rows->lengths[rows->count - 1] == 0) {
        lost--;
        warnings_add(
            warnings, WARNING_TRUNCATED,
            "the last line is cut off, and is left out: if more is missing, copy the file again");
    }
    if (lost > 0) {
        warnings_add(warnings, WARNING_DROPPED,
                     "%zu damaged %s%s dropped, with no loss of time: if there are many, check the "
                     "cable and the baud rate",
                     lost, decoder->layout != NULL ? "line" : "frame",
                     lost == 1 ? " was" : "s were");
    }
}

void decoder_destroy(Decoder *decoder) {
    if (decoder != NULL) {
        parser_destroy(decoder->parser);
        free(decoder->layout);
        rows_free(&decoder->rows);
        free(decoder);
    }
}
