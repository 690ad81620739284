/* The cells of a line, as lists, spreadsheets and PDFs write them. */

static const char spaces[] = " \t\v";

/* Where cells may be lists, `lists` has the dimensions of the first, and otherwise this. */
enum { no_lists = -1 };

typedef struct {
    span text;   /* without its brackets */
    span *cells; /* without their quotes, and without the empty ones at the end */
    size_t width, capacity;
    int ends_empty, delimited, bracketed;
} row;

static int ends(span text, const char *letters) { return length(text) && is_one_of(text.end[-1], letters); }

static span trimmed(span text, const char *letters) {
    while (begins(text, letters)) text.start++;
    while (ends(text, letters)) text.end--;
    return text;
}

/* The text up to the first of these letters. */
static span until(span text, const char *letters) {
    const char *end = text.start;
    while (end < text.end && !is_one_of(*end, letters)) end++;
    return between(text.start, end);
}

static int holds(span text, const char *letters) { return until(text, letters).end < text.end; }

/* Takes that off the text, with the letter after it. */
static span take(span *text, const char *letters) {
    const span first = until(*text, letters);
    text->start = first.end + (first.end < text->end);
    return first;
}

static int has_prefix(span text, const char *prefix) {
    return length(text) >= strlen(prefix) && memcmp(text.start, prefix, strlen(prefix)) == 0;
}

/* Beyond ASCII, all but the blocks of signs and symbols count as letters. */
static int is_letter(char letter) {
    const unsigned char byte = (unsigned char)letter;
    return ((byte | 32) >= 'a' && (byte | 32) <= 'z') || (byte > 0xC2 && byte != 0xE2);
}

static int has_letters(span text) {
    while (length(text) && !is_letter(*text.start)) text.start++;
    return length(text) > 0;
}

/* Takes the mark off a comment. It stands alone, since `#DIV/0!` and `--5` are rows gone wrong. */
static int take_comment_mark(span *text) {
    span rest = trimmed(*text, spaces);
    const span mark = take(&rest, spaces);
    const int is_mark = length(mark) == 1 ? *mark.start == '#'
                      : length(mark) == 2 && (has_prefix(mark, "--") || has_prefix(mark, "//"));
    if (is_mark) *text = rest;
    return is_mark;
}

/* Whether the text could be one number with these marks between its thousands. */
static int is_grouped(span text, const char *marks) {
    span rest = unsigned_part(text), group = take(&rest, marks);
    if (!all_digits(group) || length(group) > 3 || *group.start == '0' || group.end == text.end) return 0;
    do group = take(&rest, marks);
    while (all_digits(group) && length(group) == 3 && group.end < text.end);
    return all_digits(group) && length(group) == 3;
}

/* The first of these letters that no double quotes or list hold, the end, or NULL if a quote stays open. */
static const char *outside_quotes(span text, const char *letters, int lists) {
    int quoted = 0;
    long depth = 0;
    for (const char *at = text.start; at < text.end; at++) {
        if (lists != no_lists && !quoted && (*at == '[' || depth)) depth += (*at == '[') - (*at == ']');
        else if (*at == '"') quoted = !quoted && (at == text.start || is_one_of(at[-1], " \t\v;,\""));
        else if (!quoted && is_one_of(*at, letters)) return at;
    }
    return quoted ? NULL : text.end;
}

static int is_enclosed(span text, const char *pairs) {
    for (; length(text) > 1 && *pairs; pairs += 2) {
        if (*text.start == pairs[0] && text.end[-1] == pairs[1]) return 1;
    }
    return 0;
}

/* Whether the brackets at the start of a line are a cell's. Deeper ones are the row's own. */
static int starts_with_list(span text, int lists) {
    long depth = 0, open = 0;
    if (lists == no_lists || !begins(text, "[")) return 0;
    for (span rest = text; begins(rest, "[ \t\v"); rest.start++) depth += *rest.start == '[';
    for (; length(text) && (open || *text.start == '['); text.start++) open += (*text.start == '[') - (*text.start == ']');
    return depth <= lists || length(text);
}

static span inside(span text) { return between(text.start + 1, text.end - 1); }

static void add_cell(row *parted, span cell) {
    parted->cells = (span *)with_room(parted->cells, parted->width, &parted->capacity, sizeof cell);
    parted->cells[parted->width++] = is_enclosed(cell, "\"\"''") ? trimmed(inside(cell), spaces) : cell;
}

/* Parts a line at semicolons, or else commas, or else tabs, or else spaces. Gives why it cannot. */
static const char *split(span text, int lists, row *parted) {
    span remark = between(until(text, "#").end, text.end), bare;
    const span numbers = between(text.start, remark.start);
    if (ends(numbers, " ") && take_comment_mark(&remark) && !has_letters(numbers)) text = numbers;
    for (bare = trimmed(text, spaces); ends(bare, ",;");) bare.end--;
    if (is_enclosed(bare, "()") && all_digits(trimmed(inside(bare), spaces))) {
        return "the row is ambiguous: accounts write a negative number so";
    }
    parted->bracketed = is_enclosed(bare, "[](){}") && !starts_with_list(bare, lists);
    parted->text = text = parted->bracketed ? inside(bare) : text;
    if (!outside_quotes(text, "", lists)) return "a quote is not closed; a cell cannot run over several lines";
    /* A tab before or after cells that spaces part is only an indent. */
    const int is_indented = !holds(trimmed(text, spaces), "\t") && holds(trimmed(text, spaces), " ");
    const char *const marks = outside_quotes(text, ";", lists) < text.end ? ";"
                            : outside_quotes(text, ",", lists) < text.end ? ","
                            : outside_quotes(text, "\t", lists) < text.end && !is_indented ? "\t" : spaces;
    parted->delimited = marks != spaces;
    parted->width = 0;
    for (const char *end = NULL; end != text.end; text.start = end + 1) {
        end = outside_quotes(text, marks, lists);
        span cell = trimmed(between(text.start, end), spaces);
        if (*marks == '\t' && holds(cell, " ") && consists_of(cell, "0123456789 +-") && !is_grouped(cell, " ")) {
            for (; length(cell); cell = trimmed(cell, " ")) add_cell(parted, take(&cell, " "));
        } else if (parted->delimited || length(cell)) {
            add_cell(parted, cell);
        }
    }
    const size_t written = parted->width;
    while (parted->width && !length(parted->cells[parted->width - 1])) parted->width--;
    parted->ends_empty = parted->width < written;
    return NULL;
}

/* Whether it has letters, and no cell that starts as a number does. */
static int is_words(const row *parted) {
    for (size_t at = 0; at < parted->width; at++) {
        if (begins(trimmed(parted->cells[at], "["), "0123456789+-.")) return 0;
    }
    return has_letters(parted->text);
}

/* `100,200` alone is two numbers, but `1,000` and `1 000` are not, nor is `1,234` in a row that has
   other separators too, or under a header that has no comma. */
static void refuse_grouped_number(const row *parted, int commas_group) {
    const char *const cause = "is ambiguous: it may be one number or several";
    const int alone = !commas_group && !holds(trimmed(parted->text, " \t;,"), " \t;");
    span rest = parted->text, last = between(rest.start, rest.start);
    while (length(rest)) {
        const span word = trimmed(take(&rest, " \t;"), ","), both = between(last.start, word.end);
        if (!parted->delimited && begins(word, "0") && is_grouped(both, " ,.'_\v")) refuse(2, both, cause);
        if (is_grouped(word, ",\v") && (!alone || holds(word, "\v"))) refuse(2, word, cause);
        for (span groups = between(until(word, ",\v").end, word.end); length(groups);) {
            const span group = take(&groups, ",\v");
            if (is_padded(group)) refuse(2, word, cause);
        }
        last = word;
    }
}
