import { isMapping, type Problems } from "../../../spec/mod.ts";
import type { Dialect, Draft } from "../../draft.ts";
import { lowerDocument } from "./lower.ts";
import { overlay } from "./overlay.ts";
import { type Document, readDocument } from "./read_document.ts";
import { RULES } from "./scope.ts";

/** MUSCLE3's file. It means little alone, so it is only read here, and `joinYmmsl` lowers all of them together. */
export const ymmsl: Dialect = {
  rules: RULES,
  recognises: ({ value, at }) => isMapping(value) && ("ymmsl_version" in value || /\.ymmsl$/i.test(at?.file ?? "")),
  lower: (root, problems) => ({ components: [], ymmsl: readDocument(root, problems) }),
};

/** All the yMMSL files as one, if there are any. */
export function mergedDocument(drafts: readonly Draft[], problems: Problems): Document | undefined {
  const [first, ...rest] = drafts.flatMap((draft) => draft.ymmsl ?? []);
  return first && rest.reduce((earlier, later) => overlay(earlier, later, problems), first);
}

/** The drafts with what the yMMSL files say in the place of the first of them. Undefined if that cannot be made out. */
export function joinYmmsl(drafts: Draft[], model: string | undefined, problems: Problems): Draft[] | undefined {
  const document = mergedDocument(drafts, problems);
  if (!document) return drafts;
  const lowered = problems.attempt(() => lowerDocument(document, model, problems));
  return lowered && drafts.with(drafts.findIndex((draft) => draft.ymmsl), lowered);
}
