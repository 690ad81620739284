/* A command line in the manner of `rpp run`: [--inverse] [--batch] [INT]... */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The line of the batch that a failure is about, or 0. */
static unsigned long line_number;

typedef struct { const char *start, *end; } span;

static size_t length(span text) { return (size_t)(text.end - text.start); }

static span between(const char *start, const char *end) {
    const span text = {start, end};
    return text;
}

static span whole(const char *text) { return between(text, text + strlen(text)); }

static void refuse(int status, span culprit, const char *cause) {
    fputs("error: ", stderr);
    if (line_number) fprintf(stderr, "line %lu of the input: ", line_number);
    if (length(culprit)) {
        fprintf(stderr, "`%.*s` ", length(culprit) > 60 ? 60 : (int)length(culprit), culprit.start);
    }
    fprintf(stderr, "%s\n", cause);
    exit(status);
}

static void fail(int status, const char *cause) { refuse(status, whole(""), cause); }

/* The block, with room for one more item than it holds. */
static void *with_room(void *block, size_t items, size_t *capacity, size_t item_size) {
    if (items < *capacity) return block;
    *capacity = 2 * items + 16;
    block = realloc(block, *capacity * item_size);
    if (!block) fail(3, "out of memory");
    return block;
}

static int is_one_of(char letter, const char *letters) { return letter && strchr(letters, letter); }

static int begins(span text, const char *letters) { return length(text) && is_one_of(*text.start, letters); }

static int consists_of(span text, const char *letters) {
    while (begins(text, letters)) text.start++;
    return !length(text);
}

static int all_digits(span text) { return length(text) && consists_of(text, "0123456789"); }

static span unsigned_part(span text) { return between(text.start + begins(text, "+-"), text.end); }

static int64_t integer(span text) {
    if (!all_digits(unsigned_part(text))) refuse(2, text, "is not an integer");
    /* The negative numbers reach one further. */
    const int64_t least = *text.start == '-' ? INT64_MIN : -INT64_MAX;
    int64_t value = 0;
    for (const char *digit = unsigned_part(text).start; digit < text.end; digit++) {
        if (value < (least + (*digit - '0')) / 10) refuse(3, text, "is an overflow: it has more than 64 bits");
        value = 10 * value - (*digit - '0');
    }
    return *text.start == '-' ? value : -value;
}

/* The wires of the next run. */
static int64_t *wires;
static size_t given, wires_capacity;

/* Earlier wires that were given no value start at 0. */
static void set_wire(size_t wire, int64_t value) {
    for (; given <= wire; wires[given++] = 0) {
        wires = (int64_t *)with_room(wires, given, &wires_capacity, sizeof *wires);
    }
    wires[wire] = value;
}

static int is_ancilla(size_t wire) { return wire + 1 > wire_count_ && wire + 1 <= arity_; }

static void run_wires(int inverse) {
    const size_t shown = given > arity_ ? given : arity_;
    set_wire(shown, 0);
    for (size_t wire = 0; wire < shown; wire++) {
        if (is_ancilla(wire) && wires[wire] != 0) fail(2, "a procedure's ancillae must be 0");
    }
    const int status = run_(inverse, wires);
    if (status == RPP_OVERFLOW) fail(3, "overflow: a value does not fit in 64 bits");
    if (status == RPP_BROKEN_PROMISE) fail(1, "a procedure's promise is broken");
    const char *gap = "";
    for (size_t wire = 0; wire < shown; wire++) {
        if (is_ancilla(wire)) continue;
        printf("%s%lld", gap, (long long)wires[wire]);
        gap = " ";
    }
    putchar('\n');
    given = 0;
}

static void run_batch(int inverse);

int main(int count, char **arguments) {
    int inverse = 0, batch = 0;
    for (int at = 1; at < count; at++) {
        if (strcmp(arguments[at], "--inverse") == 0) inverse = 1;
        else if (strcmp(arguments[at], "--batch") == 0) batch = 1;
        else if (strcmp(arguments[at], "--") != 0) set_wire(given, integer(whole(arguments[at])));
    }
    if (batch && given) fail(2, "--batch takes its numbers from standard input");
    if (batch) {
        run_batch(inverse);
    } else {
        const int is_bare = !given;
        while (is_bare && defaults_[given]) set_wire(given, integer(whole(defaults_[given])));
        run_wires(inverse);
    }
    line_number = 0;
    if (fflush(stdout) != 0 || ferror(stdout)) fail(2, "cannot write the output");
    return 0;
}
