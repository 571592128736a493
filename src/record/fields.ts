// Types only.

import type { Attrs } from "../values/attrs.js";
import type { Lazy, Secret } from "../values/wrappers.js";

/**
 * Augment it to give your attrs types. Objects of attrs are then checked and completed, `never` bans a key, and other
 * keys stay free.
 *
 * @example
 * declare module "slogline" {
 *   interface LogFields { userId: number; email: never }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: it is there to be augmented
export interface LogFields {}

declare global {
  /** The ESM and CommonJS declarations each have a `LogFields`, and an augmentation reaches only one. Here they meet. */
  interface SloglineFields extends LogFields {}
}

export type IfTyped<Then, Else> = [keyof SloglineFields] extends [never] ? Else : Then;

/** What an attr of the declared type `T` may hold. */
type Field<T> = [T] extends [never] ? never : T | Lazy<T> | Secret<T> | undefined;

type KnownFields = { [Key in keyof SloglineFields]?: Field<SloglineFields[Key]> } & object;

/** `T` as it should be. Errors, lists and functions are not spread into a record, so their keys are free. */
type Checked<T> = T extends readonly unknown[] | ((...args: never) => unknown)
  ? T
  : "stack" | "message" extends keyof T
    ? T
    : T extends object
      ? { [Key in keyof T]: Key extends keyof SloglineFields ? Field<SloglineFields[Key]> : T[Key] }
      : T;

/** An object of attrs. The second member lets a literal have other keys, and the first takes an interface. */
export type AttrsArg = IfTyped<KnownFields | (KnownFields & Attrs), object>;

// biome-ignore lint/complexity/noBannedTypes: this union is `unknown`, in a form that can offer the known keys
export type Anything = KnownFields | {} | null | undefined;

/**
 * An argument of a log call. For a union, `T` is inferred as one of its members, so a `T` that passes admits anything.
 * `KnownFields` lets a caller's own type parameter through. After a string the argument is that key's value.
 */
export type Arg<T, Before = never> =
  | Checked<T>
  | KnownFields
  | string
  | ([T] extends [Checked<T>] ? Anything : never)
  | (Before extends string ? Anything : never);

export type ContextAttrs = IfTyped<KnownFields & Attrs, Attrs>;
