/* A command line in the manner of `rpp run`: [--inverse] [--batch] [VALUE]... */

int main(int count, char **arguments) {
    int inverse = 0, batch = 0;
    size_t values = 0;
    for (int at = 1; at < count; at++) {
        if (strcmp(arguments[at], "--inverse") == 0) inverse = 1;
        else if (strcmp(arguments[at], "--batch") == 0) batch = 1;
        else if (strcmp(arguments[at], "--") != 0) give_argument(values++, arguments[at]);
    }
    if (batch && values) fail(2, "--batch takes its numbers from standard input");
    if (batch) {
        begin_table(stdin, "the input", batch_layout());
        for (span text; read_line(&text);) {
            if (read_row(text)) run_once(inverse);
        }
        end_table();
    } else {
        if (!values) give_defaults();
        run_once(inverse);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) fail(2, "cannot write the output");
    return 0;
}
