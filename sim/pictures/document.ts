import { type Content, Markup, markup } from "./markup.ts";

const BASE_STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --line: #d9dee5; --text: #1c2430; --faint: #5b6675;
  --good: #17703a; --good-fill: #ddf3e3; --bad: #b42318; --bad-fill: #fde7e4; --changed: #8a5300; --changed-fill: #fff1d1;
  --switch: #1d5fb8; --switch-fill: #e1edfd; --router: #6b3fb5; --router-fill: #eee6fc; }
@media (prefers-color-scheme: dark) { :root { --page: #14181e; --card: #1c222b; --line: #364050; --text: #e3e8ef;
  --faint: #9aa6b6; --good: #6fd392; --good-fill: #173523; --bad: #ff9186; --bad-fill: #431d1a; --changed: #f2c065;
  --changed-fill: #3b2e12; --switch: #8ab8fa; --switch-fill: #182b47; --router: #c0a3f5; --router-fill: #2d2247; } }
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 28px 24px 60px; max-width: 1180px; background: var(--page); color: var(--text);
  font: 14px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
code, pre { font: 12.5px/1.5 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
h1 { margin: 0; font-size: 24px; line-height: 1.3; }
h2 { margin: 28px 0 10px; font-size: 16px; }
p { margin: 4px 0; }
.faint { color: var(--faint); }
.card { margin: 10px 0; padding: 12px 16px; border: 1px solid var(--line); border-radius: 10px; background: var(--card); }
.badge { padding: 2px 10px; border-radius: 99px; font-size: 13px; font-weight: 600; white-space: nowrap; vertical-align: middle; }
.reachable { color: var(--good); background: var(--good-fill); }
.dropped { color: var(--bad); background: var(--bad-fill); }
.rejected { color: var(--changed); background: var(--changed-fill); }
`;

/** A page with no script, which may load nothing, so that it is safe to attach to a report and to open. */
export function htmlDocument(title: string, style: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(BASE_STYLE + style)}</style>
</head>
<body>
${body}
</body>
</html>
`.text;
}
