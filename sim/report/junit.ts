import { formatSource, type Warning } from "../../datapath/base/errors.ts";
import type { StepResult } from "../lab/result.ts";
import { harmless, paint } from "../trace/terminal.ts";
import type { FileReport } from "./file-report.ts";
import { failureLines, failureSummary } from "./text.ts";

interface TestCase {
  readonly name: string;
  readonly line?: number | undefined;
  readonly milliseconds?: number | undefined;
  readonly failure?: { readonly message: string; readonly details: string } | undefined;
}

/** JUnit XML: a suite for each scenario, and a case for each step. A file that was refused is one failed case. */
export function junitXml(reports: readonly FileReport[]): string {
  const suites = reports.map((report) => ({ report, cases: casesOf(report) }));
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals(suites.flatMap(({ cases }) => cases))}>`,
    ...suites.flatMap(({ report, cases }) => suite(report, cases)),
    "</testsuites>",
  ];
  return `${lines.join("\n")}\n`;
}

function casesOf({ result, error, milliseconds }: FileReport): TestCase[] {
  return error ? [refusal(error)] : result.steps.map((step, index) => stepCase(step, index + 1, milliseconds?.[index]));
}

function stepCase(result: StepResult, number: number, milliseconds: number | undefined): TestCase {
  const failure = result.passed
    ? undefined
    : { message: failureSummary(result), details: paint(failureLines(result, "summary")) };
  return { name: `${number}. ${result.title}`, line: result.step.source?.line, milliseconds, failure };
}

function refusal({ message, hint = "", source }: Warning): TestCase {
  const text = `${source ? `${formatSource(source)}: ` : ""}${message}\n${hint}`.trimEnd();
  const details = paint(text.split("\n").map((line) => [line]));
  return { name: "the scenario can be run", line: source?.line, failure: { message, details } };
}

function suite({ file, result }: FileReport, cases: readonly TestCase[]): string[] {
  const name = attribute(result?.name ?? file);
  const total = cases.reduce((sum, { milliseconds = 0 }) => sum + milliseconds, 0);
  return [
    `  <testsuite name=${name} file=${attribute(file)} ${totals(cases)} errors="0" skipped="0" ${time(total)}>`,
    ...cases.map((each) => testCase(each, `classname=${name} file=${attribute(file)}`)),
    "  </testsuite>",
  ];
}

function testCase({ name, line, milliseconds = 0, failure }: TestCase, owner: string): string {
  const opening = `    <testcase name=${attribute(name)} ${owner}${line ? ` line="${line}"` : ""} ${time(milliseconds)}`;
  if (!failure) return `${opening}/>`;
  const body = `<failure message=${attribute(failure.message.replaceAll("\n", " "))}>${escapeXml(failure.details)}</failure>`;
  return `${opening}>\n      ${body}\n    </testcase>`;
}

function totals(cases: readonly TestCase[]): string {
  return `tests="${cases.length}" failures="${cases.filter(({ failure }) => failure).length}"`;
}

function time(milliseconds: number): string {
  return `time="${milliseconds / 1000}"`;
}

function attribute(text: string): string {
  return `"${escapeXml(harmless(text))}"`;
}

function escapeXml(text: string): string {
  return text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`).replace(/[\ufffe\uffff]/g, "\ufffd");
}
