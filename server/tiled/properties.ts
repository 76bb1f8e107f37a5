// Tiled makes every new property a string, and designers keep notes in properties. A prefab's schema allows
// neither, so an object's properties are first fitted to it.
import { distance } from "fastest-levenshtein";
import type { z } from "zod";
import { nearest, quote } from "../config/problems.ts";
import { isRecord, numberFromText } from "./format.ts";
import { looseName } from "./names.ts";

export type PropertySchema = z.core.JSONSchema.JSONSchema;
export type Properties = Record<string, unknown>;

/** Told of each property that is left out, with the words that follow its name in a warning. */
export type Ignore = (path: string, why: string) => void;

/** In a shorter name, two changed letters make another word: "note" is no slip for "name". */
const SHORT_NAME_LENGTH = 5;

/** The properties that a schema knows, under its own names, each converted to the type that it needs. */
export function fitProperties(
  given: Properties,
  schema: PropertySchema,
  ignore: Ignore,
  path = "",
): Properties {
  const known = schema.properties ?? {};
  const names = Object.keys(known);
  const fitted: [string, unknown][] = [];
  for (const [written, value] of Object.entries(given)) {
    const meant = names.find((name) => looseName(name) === looseName(written) && !Object.hasOwn(given, name));
    const name =
      names.includes(written) || fitted.some(([taken]) => taken === meant) ? written : (meant ?? written);
    const wanted = names.includes(name) ? known[name] : schema.additionalProperties;
    if (!wanted) ignore(path + written, `there is no such property${hint(written, names)}`);
    else if (Array.isArray(value) && !formOf(wanted, "array")) ignore(path + written, "it cannot be a list");
    else fitted.push([name, fit(value, wanted, ignore, `${path}${written}.`)]);
  }
  return Object.fromEntries(fitted);
}

function hint(written: string, names: readonly string[]): string {
  const near = nearest(written, names);
  if (!near?.close) return "";
  const isSlip = written.length >= SHORT_NAME_LENGTH || distance(written.toLowerCase(), near.word) < 2;
  return isSlip ? `; did you mean ${quote(near.word)}?` : "";
}

/** The alternatives that a schema allows, each with one type at most. */
function formsOf(schema: PropertySchema | boolean): PropertySchema[] {
  if (typeof schema === "boolean") return [{}];
  const alternatives = schema.anyOf ?? schema.oneOf;
  return alternatives
    ? alternatives.flatMap(formsOf)
    : [schema.type].flat().map((type) => ({ ...schema, type }));
}

/** The alternative that takes a type of value. One that names no type takes them all. */
const formOf = (schema: PropertySchema | boolean, wanted: string): PropertySchema | undefined =>
  formsOf(schema).find(({ type = wanted }) => type === wanted || (type === "integer" && wanted === "number"));

/** A value that cannot be converted is returned as it is, for the prefab to refuse in its own words. */
function fit(value: unknown, schema: PropertySchema | boolean, ignore: Ignore, path: string): unknown {
  const list = formOf(schema, "array");
  if (Array.isArray(value)) {
    const rest = Array.isArray(list?.items) ? true : (list?.items ?? true);
    return value.map((item, at) => fit(item, list?.prefixItems?.[at] ?? rest, ignore, `${path}${at}.`));
  }
  if (isRecord(value)) {
    // Among several kinds of object, only the prefab can tell which is meant.
    const [form, other] = formsOf(schema).filter(({ type }) => type === "object");
    return form && !other ? fitProperties(value, form, ignore, path) : value;
  }
  const forms = formsOf(schema);
  const choices = forms.flatMap((form) => form.enum ?? (form.const === undefined ? [] : [form.const]));
  const isFree = forms.some((form) => !form.enum && form.const === undefined && formOf(form, typeof value));
  if (isFree || value === null || value === undefined || choices.some((choice) => choice === value))
    return value;

  const text = String(value).trim();
  const choice = choices.find((each) => typeof each === "string" && looseName(each) === looseName(text));
  if (choice !== undefined) return choice;
  const number = numberFromText(text);
  if (typeof number === "number" && formOf(schema, "number")) return number;
  const flag = booleanFromText(text);
  if (flag !== undefined && formOf(schema, "boolean")) return flag;
  if (formOf(schema, "string")) return text;
  return list && text !== "" ? fit([value], list, ignore, path) : value;
}

function booleanFromText(text: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
}
