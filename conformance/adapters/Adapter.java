// A starter adapter for Java 17: `java Adapter.java`. Replace `readFields` with a call to your own parser.
import java.io.*;
import java.util.*;
import java.util.regex.*;
import java.util.stream.*;

public class Adapter {
    static List<String[]> readFields(String message) {
        String text = message.replace("\r\n", "\n").replaceFirst("(?s)^.*?\\{4:", "").split("\n-\\}|\n\\z", -1)[0];
        Pattern field = Pattern.compile("(?s)(?:^|\n):(\\d\\d[A-Z]?):(.*?)(?=\n:\\d\\d[A-Z]?:|\\z)");
        return field.matcher(text).results().map(m -> new String[] {m.group(1), m.group(2)}).toList();
    }

    static String answer(Map<String, String> request) {
        if (!request.get("op").equals("parse")) return "\"unsupported\": " + quote(request.get("op"));
        return readFields(request.get("message")).stream()
            .map(field -> "[" + quote(field[0]) + ", " + quote(field[1]) + "]")
            .collect(Collectors.joining(", ", "\"fields\": [", "]"));
    }

    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        input.readLine();
        System.out.println("{\"protocol\": 1, \"name\": \"java-starter\", \"version\": \"1.0\", \"levels\": [\"fields\"]}");
        for (String line; (line = input.readLine()) != null; ) {
            Map<String, String> request = readRequest(line);
            String reply;
            try {
                reply = answer(request);
            } catch (RuntimeException error) { // A fault of the parser. It never counts as a rejection.
                reply = "\"error\": " + quote(error.toString());
            }
            System.out.println("{\"id\": " + request.get("id") + ", " + reply + "}");
        }
    }

    // The JDK has no JSON. A request is one flat object of strings and numbers, so this much is enough.
    static final Pattern MEMBER = Pattern.compile("\"(\\w+)\": *(?:(\\d+)|\"((?:[^\"\\\\]++|\\\\.)*+)\")");
    static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(.{4})|(.))");

    static Map<String, String> readRequest(String line) {
        return MEMBER.matcher(line).results()
            .collect(Collectors.toMap(m -> m.group(1), m -> m.group(2) != null ? m.group(2) : unescape(m.group(3))));
    }

    static String unescape(String text) {
        return ESCAPE.matcher(text).replaceAll(m -> Matcher.quoteReplacement(String.valueOf(m.group(1) != null
            ? (char) Integer.parseInt(m.group(1), 16)
            : "\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(m.group(2))))));
    }

    static String quote(String text) {
        return text.chars()
            .mapToObj(c -> c < ' ' || c > '~' || c == '"' || c == '\\' ? String.format("\\u%04x", c) : Character.toString(c))
            .collect(Collectors.joining("", "\"", "\""));
    }
}
