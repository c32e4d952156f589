import type { ScenarioResult, StepResult } from "../lab/result.ts";
import { harmless, paint } from "../trace/terminal.ts";
import { failureLines } from "./text.ts";

/** JUnit XML: a suite for each scenario, and a case for each step. */
export function junitXml(results: readonly ScenarioResult[]): string {
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals(results.flatMap(({ steps }) => steps))}>`,
    ...results.flatMap(suite),
    "</testsuites>",
  ];
  return `${lines.join("\n")}\n`;
}

function suite({ file, name, steps }: ScenarioResult): string[] {
  return [
    `  <testsuite name=${attribute(name)} file=${attribute(file)} ${totals(steps)}>`,
    ...steps.map((step, index) => testCase(step, index + 1, name)),
    "  </testsuite>",
  ];
}

function testCase(result: StepResult, number: number, suiteName: string): string {
  const opening = `    <testcase name=${attribute(`${number}. ${result.title}`)} classname=${attribute(suiteName)}`;
  if (result.passed) return `${opening}/>`;
  const [{ field, expected, actual }] = result.mismatches;
  const message = attribute(`${field}: expected ${expected}, got ${actual}`);
  const details = escapeXml(paint(failureLines(result, "summary")));
  return `${opening}>\n      <failure message=${message}>${details}</failure>\n    </testcase>`;
}

function totals(steps: readonly StepResult[]): string {
  return `tests="${steps.length}" failures="${steps.filter(({ passed }) => !passed).length}"`;
}

function attribute(text: string): string {
  return `"${escapeXml(harmless(text))}"`;
}

function escapeXml(text: string): string {
  return text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`).replace(/[\ufffe\uffff]/g, "\ufffd");
}
