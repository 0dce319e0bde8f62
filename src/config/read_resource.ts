import { InputError, type Problem, Problems, sourced, sourcedMap } from "../spec/mod.ts";
import { readSetting } from "./merge_drafts.ts";
import { openResources, type ResourceOptions } from "./resources/mod.ts";

export interface ResourceRequest extends ResourceOptions {
  readonly loader?: string;
  /** The loader's, each as `KEY=VALUE`. */
  readonly options?: readonly string[];
  /** One of the resources that the file defines, in place of the file. */
  readonly name?: string;
}

/** One file after its loader and macros. Throws an InputError with every fault in it and in its resources. */
export async function readResource(
  file: string,
  request: ResourceRequest,
): Promise<{ value: unknown; warnings: Problem[] }> {
  const problems = new Problems();
  const resources = await openResources(request, problems);
  const options = sourcedMap((request.options ?? []).map((text) => {
    const { address, value, spelling } = readSetting(text, problems);
    const at = { file: `--option ${text}` };
    if (address === "") throw new InputError(`--option ${text}: an option reads KEY=VALUE`);
    return [address, { ...sourced(value, at), spelling }];
  }));
  const loader = request.loader === undefined ? undefined : { value: request.loader, at: { file: "--loader" } };
  const input = { value: file };
  let result = await (loader || request.options ? resources.read({ input, loader, options }) : resources.load(input));
  if (request.name !== undefined) result = await resources.load({ value: request.name, at: { file } });
  else await resources.loadRest(problems);
  if (problems.errors.length > 0) throw new InputError(problems.errors);
  return { value: result.value, warnings: problems.warnings };
}
