using System.Net;
using System.Text;

namespace Pnt.Cli;

/// <summary>A page that needs no network and no script. All text passes through here and is escaped.</summary>
internal sealed class Page(string title)
{
    private const string Style = """
        body { font: 15px/1.45 system-ui, sans-serif; color: #1d2430; background: #fff; }
        body { max-width: 1180px; margin: 2em auto; padding: 0 1.2em; }
        h1 { font-size: 1.6em; overflow-wrap: anywhere; }
        h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #d5dae1; }
        p { max-width: 52em; }
        p.alert { background: #fff4e0; border-left: 4px solid #d55e00; padding: .6em 1em; }
        .scroll { overflow-x: auto; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { text-align: left; padding: .25em 1.4em .25em 0; border-bottom: 1px solid #eceef2; }
        .figures { display: grid; gap: 1.4em; grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr)); }
        .figures.wide { grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), 1fr)); }
        figure { margin: 0; }
        figure > svg, figure > img { display: block; width: 100%; height: auto; }
        figure > img { image-rendering: pixelated; }
        figcaption { font-size: .92em; margin-bottom: .4em; }
        .scale { display: flex; align-items: center; gap: .6em; font-size: .85em; margin-top: .3em; }
        .scale i { flex: 1; height: .7em; border: 1px solid #b9c0ca; }
        """;

    private readonly StringBuilder _body = new($"<h1>{Escape(title)}</h1>\n");
    private int _figureCount;

    public static string Escape(string text) => WebUtility.HtmlEncode(text);

    public Page Heading(string text) => Add($"<h2>{Escape(text)}</h2>");

    public Page Paragraph(string text, bool isAlert = false) => Add($"<p{(isAlert ? " class=\"alert\"" : "")}>{Escape(text)}</p>");

    public Page Facts(IEnumerable<(string Label, string Value)> facts) =>
        Add(
            $"<table>{string.Concat(facts.Select(fact => $"<tr><th>{Escape(fact.Label)}</th><td>{Escape(fact.Value)}</td></tr>"))}</table>"
        );

    public Page Table(Table table) =>
        Add(
            $"<div class=\"scroll\"><table>{Row("th", table.Header)}{string.Concat(table.Rows.Select(row => Row("td", row)))}</table></div>"
        );

    public Page Figures(IEnumerable<Figure> figures, bool isWide = false) => Add(
        $"<div class=\"figures{(isWide ? " wide" : "")}\">" +
        string.Concat(figures.Select(figure =>
                        $"<figure><figcaption><b>{Escape(figure.Title)}.</b> " +
                        $"{Escape(figure.Caption)}</figcaption>{figure.Markup($"f{++_figureCount}-")}</figure>\n"))
                + "</div>");

    public override string ToString() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        {_body}</body>
        </html>

        """;

    private static string Row(string tag, string[] cells) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Escape(cell)}</{tag}>"))}</tr>\n";

    private Page Add(string markup)
    {
        _body.Append(markup).Append('\n');
        return this;
    }
}
