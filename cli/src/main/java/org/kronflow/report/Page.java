package org.kronflow.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import org.kronflow.AtomicFile;
import org.kronflow.output.Grid;

/** One HTML file that needs no network. All text from outside is escaped. */
public final class Page {
    private static final String HEAD = """
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 1180px; margin: 2em auto; padding: 0 1em; color: #1a1a1a }
pre { background: #f4f4f4; padding: .8em; white-space: pre-wrap; overflow-wrap: anywhere }
table { border-collapse: collapse } td, th { text-align: left; padding: .2em 1.2em .2em 0; border-bottom: 1px solid #ddd }
figure { display: inline-block; margin: .5em; max-width: 100% } svg { max-width: 100%; height: auto }
figcaption { text-align: right }
@media print {
  body { font-size: 10pt; margin: 0; padding: 0 } button { display: none } figure { break-inside: avoid }
  table { width: 100%; font-size: 6.5pt } td, th { padding-right: .4em; overflow-wrap: anywhere }
}
</style>
<script>
function save(button) {
  const figure = button.closest("figure");
  const text = new XMLSerializer().serializeToString(figure.querySelector("svg"));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], {type: "image/svg+xml"}));
  link.download = figure.id + ".svg";
  link.click();
}
</script>
""";

    private final StringBuilder html = new StringBuilder(HEAD);

    public Page(String title) {
        element("title", title).element("h1", title);
    }

    private Page element(String tag, String text) {
        html.append('<')
                .append(tag)
                .append('>')
                .append(escape(text))
                .append("</")
                .append(tag)
                .append(">\n");
        return this;
    }

    public Page heading(String text) {
        return element("h2", text);
    }

    public Page verbatim(String text) {
        return element("pre", text);
    }

    public Page table(Grid grid) {
        html.append("<table><tr>");
        grid.header().forEach(name -> element("th", name));
        for (List<Object> row : grid.rows()) {
            html.append("</tr><tr>");
            row.forEach(value -> element("td", Grid.cell(value)));
        }
        html.append("</tr></table>\n");
        return this;
    }

    public Page figures(List<Figure> figures) {
        for (Figure figure : figures) {
            html.append("<figure id=\"")
                    .append(figure.name())
                    .append("\" aria-label=\"")
                    .append(escape(figure.caption()))
                    .append("\">")
                    .append(figure.svg())
                    .append("<figcaption><button onclick=\"save(this)\">Save as SVG</button></figcaption></figure>\n");
        }
        return this;
    }

    public void write(Path file) {
        AtomicFile.write(file, out -> out.write((html + "</html>\n").getBytes(UTF_8)));
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}
