/* Pieces of text, numbers and failures. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The line that a failure is about, or 0, and what it is a line of. */
static unsigned long line_number;
static const char *input_name;

typedef struct { const char *start, *end; } span;

static size_t length(span text) { return (size_t)(text.end - text.start); }

static span between(const char *start, const char *end) {
    const span text = {start, end};
    return text;
}

static span whole(const char *text) { return between(text, text + strlen(text)); }

static void begin_failure(void) {
    fputs("error: ", stderr);
    if (line_number) fprintf(stderr, "line %lu of %s: ", line_number, input_name);
}

static void refuse(int status, span culprit, const char *cause) {
    begin_failure();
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

static int lower_case(char letter) { return letter >= 'A' && letter <= 'Z' ? letter + 32 : letter; }

/* Whether it looks like the thousands of a number, as `005` does. */
static int is_padded(span group) { return length(group) == 3 && *group.start == '0' && all_digits(group); }

/* The bits of a word of this width, or of an integer if that is 0. */
static uint64_t number(span text, int width, int has_radixes) {
    span digits = unsigned_part(text);
    unsigned radix = 10;
    if (has_radixes && !begins(text, "+") && length(digits) > 2 && *digits.start == '0') {
        radix = is_one_of(digits.start[1], "xX") ? 16 : digits.start[1] == 'b' ? 2 : 10;
        if (radix != 10) digits.start += 2;
    }
    const int is_negative = begins(text, "-");
    /* The negative integers reach one further. */
    const uint64_t most = !width ? (uint64_t)INT64_MAX + (unsigned)is_negative : is_negative ? 0 : UINT64_MAX >> (64 - width);
    uint64_t value = 0;
    int fits = 1;
    if (!length(digits)) refuse(2, text, "is not an integer");
    for (; length(digits); digits.start++) {
        const int letter = lower_case(*digits.start);
        const unsigned digit = (unsigned)(letter >= 'a' ? letter - 'a' + 10 : letter <= '9' ? letter - '0' : 16);
        if (digit >= radix) refuse(2, text, "is not an integer");
        if (digit > most || (value >> 59 && value > (most - digit) / radix)) fits = 0;
        value = value * radix + digit;
    }
    if (width && (!fits || value > most)) refuse(2, text, "does not fit in its word");
    if (!fits || value > most) refuse(3, text, "is an overflow: it has more than 64 bits");
    return is_negative ? 0 - value : value;
}
