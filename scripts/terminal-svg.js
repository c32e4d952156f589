// Turns what `tmux capture-pane -e` prints into an SVG. Lines are drawn as paths, so they join up in any font.
const CELL = { width: 8.4, height: 18 };
const MARGIN = 14;
const BACKGROUND = "#14171f";
const COLORS = {
  plain: "#d5d9e2",
  bold: "#ffffff",
  faint: "#7f8799",
  31: "#ff7b86",
  32: "#8fd694",
  33: "#f0c674",
  36: "#6ccfe0",
};

/** The sides of its cell that each line-drawing character reaches: left, right, up, down. */
// prettier-ignore
const ARMS = {
  "─": "lr", "│": "ud", "┃": "ud", "┌": "rd", "┐": "ld", "└": "ru", "┘": "lu", "├": "udr", "┤": "udl", "┬": "lrd",
  "╭": "rd", "╮": "ld", "╰": "ru", "╯": "lu", "═": "lr", "║": "ud", "╔": "rd", "╗": "ld", "╚": "ru", "╝": "lu",
  "╢": "udl", "╟": "udr",
};
const ROUND = "╭╮╰╯";
const HEAVY = "┃═║╔╗╚╝╢╟";

const rounded = (number) => Math.round(number * 10) / 10;
const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

function restyled(style, codes) {
  for (const code of codes.split(";").map(Number)) {
    if (code === 0) style = {};
    else if (code === 1 || code === 2 || code === 22) style = { ...style, weight: { 1: "bold", 2: "faint" }[code] };
    else if (code === 7 || code === 27) style = { ...style, inverse: code === 7 };
    else if (code >= 30 && code <= 39) style = { ...style, color: COLORS[code] };
  }
  return style;
}

/** Runs of text in one style, each line-drawing character alone but for rules. */
function* runsOf(capture) {
  let style = {};
  for (const [row, line] of capture.split("\n").entries()) {
    let column = 0;
    // oxlint-disable-next-line no-control-regex
    for (const [text, codes] of line.matchAll(/\x1b\[([\d;]*)m|─+|═+|[─-╿]|[ -~]+|./gu)) {
      if (codes !== undefined) style = restyled(style, codes);
      else {
        const length = [...text].length;
        yield { ...style, text, length, x: MARGIN + column * CELL.width, y: MARGIN + row * CELL.height };
        column += length;
      }
    }
  }
}

function pathOf({ text: [character], length, x, y }) {
  const [middle, center] = [rounded(x + CELL.width / 2), y + CELL.height / 2];
  const ends = {
    l: `${rounded(x)} ${center}`,
    r: `${rounded(x + length * CELL.width)} ${center}`,
    u: `${middle} ${y}`,
    d: `${middle} ${y + CELL.height}`,
  };
  const [first, second, third] = [...ARMS[character]].map((arm) => ends[arm]);
  const bend = ROUND.includes(character) ? "Q" : "L";
  return `M${first}${bend}${middle} ${center} ${second}${third ? `M${middle} ${center}L${third}` : ""}`;
}

export function terminalSvg(capture, columns, rows, title) {
  const shapes = [];
  const paths = new Map();
  for (const run of runsOf(capture)) {
    const { text, length, x, y, weight, inverse } = run;
    const color = run.color ?? COLORS[weight ?? "plain"];
    if (inverse) {
      const size = `width="${rounded(length * CELL.width + 0.4)}" height="${CELL.height}"`;
      shapes.push(`<rect x="${rounded(x)}" y="${y}" ${size} fill="${color}"/>`);
    }
    const ink = inverse ? BACKGROUND : color;
    if (ARMS[text[0]]) {
      const pen = `stroke="${ink}" stroke-width="${HEAVY.includes(text[0]) ? 2.4 : 1}"`;
      paths.set(pen, (paths.get(pen) ?? "") + pathOf(run));
    } else if (text.trim() !== "") {
      const left = rounded(x + text.search(/\S/) * CELL.width);
      const width = rounded([...text.trim()].length * CELL.width);
      const bold = weight === "bold" ? ' font-weight="bold"' : "";
      shapes.push(
        `<text x="${left}" y="${y + 13.5}" textLength="${width}" fill="${ink}"${bold}>${escaped(text.trim())}</text>`,
      );
    }
  }
  const [width, height] = [rounded(2 * MARGIN + columns * CELL.width), 2 * MARGIN + rows * CELL.height];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img" xml:space="preserve" font-size="14" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace">
<title>${escaped(title)}</title>
<style>text { white-space: pre }</style>
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
${shapes.join("\n")}
${[...paths].map(([pen, path]) => `<path fill="none" ${pen} d="${path}"/>`).join("\n")}
</svg>
`;
}
