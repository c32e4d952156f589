export const TRACE_STYLE = `
.cause { border-left: 4px solid var(--bad); }
.cause.refusal, .remark { border-left: 4px solid var(--changed); }
.cause .reason { font-size: 15px; }
.quote { display: block; margin-top: 4px; padding: 5px 10px; border-radius: 6px; background: var(--page); white-space: pre-wrap; }
.map { overflow-x: auto; text-align: center; background: #fff; }
@media (prefers-color-scheme: dark) { .map { filter: invert(0.89) hue-rotate(180deg); border-color: #d9dee5; } }
.map svg { max-width: 100%; height: auto; }
summary { cursor: pointer; }
.packet > summary { padding: 2px 0; }
.packet > summary .badge { margin: 0 6px 0 2px; padding: 1px 8px; font-size: 12px; color: var(--faint); border: 1px solid var(--line); }
.copy { margin-top: 14px; }

.way { display: flex; flex-wrap: wrap; align-items: flex-end; gap: 10px 0; margin: 10px 0 16px; }
.way a { text-decoration: none; }
.host { padding: 3px 8px 8px; border: 1px solid var(--line); border-radius: 9px; background: var(--page); }
.host > b { display: block; margin-bottom: 2px; font-size: 12px; color: var(--faint); }
.host > span { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 0; }
.stop { padding: 3px 10px; border: 1px solid; border-radius: 7px; font-weight: 600; }
.way > .stop { margin-bottom: 9px; }
.stop small { font-weight: 400; }
.switch, .bridge { color: var(--switch); background: var(--switch-fill); }
.router { color: var(--router); background: var(--router-fill); }
.wire { position: relative; min-width: 26px; margin: 0 4px 23px 3px; padding: 0 12px 0 8px; border-bottom: 2px solid;
  color: var(--faint); font-size: 12px; }
.wire.tunnel { border-bottom-style: dashed; color: var(--changed); }
.wire::after { content: ""; position: absolute; right: -3px; bottom: -6px; border: 5px solid transparent; border-right: 0; border-left: 8px solid; }
.host .wire { min-width: 16px; margin: 0 5px 0 3px; padding: 0; }

.levels { position: sticky; top: 0; z-index: 1; display: flex; align-items: center; margin-top: 20px; padding: 8px 0; background: var(--page); }
.levels h2 { margin: 0 auto 0 0; }
.levels label { padding: 4px 12px; border: 1px solid var(--line); margin-left: -1px; background: var(--card); cursor: pointer; white-space: nowrap; }
.levels label:first-of-type { border-radius: 7px 0 0 7px; }
.levels label:last-of-type { border-radius: 0 7px 7px 0; }
.levels input { position: absolute; opacity: 0; }
.levels label:has(:checked) { color: var(--switch); background: var(--switch-fill); }
.levels label:has(:focus-visible) { outline: 2px solid var(--switch); }
body:has(#summary:checked) .level-logical, body:not(:has(#openflow:checked)) .level-openflow { display: none; }

.passage { margin-top: 8px; scroll-margin-top: 56px; }
.passage h3 { margin: 0; padding: 3px 8px; border-radius: 6px; background: var(--page); font-size: 13px; font-weight: 400; }
.passage:target h3 { outline: 2px solid var(--switch); }
.step > summary { display: grid; grid-template-columns: 14px 2.2em 15.5em 1fr; gap: 0 6px; align-items: baseline; padding: 1px 8px; border-radius: 6px; }
.step > summary::before { content: "▸"; color: var(--faint); }
.step[open] > summary::before { content: "▾"; }
.step > summary:hover { background: var(--page); }
.step.fatal > summary { background: var(--bad-fill); }
.step.aside .stage { padding-left: 1em; }
.stage { color: var(--switch); }
.number { color: var(--faint); text-align: right; }
.change { padding: 0 4px; border-radius: 4px; color: var(--changed); background: var(--changed-fill); }
dl { display: grid; grid-template-columns: 8.5em 1fr; gap: 4px 12px; margin: 4px 0 10px 14px; padding: 4px 0 4px 16px; border-left: 2px solid var(--line); }
dt { color: var(--faint); }
dd { margin: 0; min-width: 0; }
dd .quote { margin-top: 0; }
pre { margin: 0; overflow-x: auto; }
.ending { margin-top: 8px; padding: 5px 10px; border-radius: 6px; }
@media (max-width: 720px) {
  body { padding: 16px 10px; }
  .levels h2 { display: none; }
  .step > summary { grid-template-columns: 14px 2.2em 1fr; }
  .step > summary > :last-child { grid-column: 3; }
  dl { grid-template-columns: 1fr; }
}
`;
