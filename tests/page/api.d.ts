// The server's replies, which the page's JSDoc names as `Api.Status`, `Api.Reach` and so on.

import type { paths } from "./build/openapi";

export as namespace Api;
export * from "./build/openapi";

/** A route's name with any text allowed for its parameter, such as `{id}`. */
type Filled<Route> = Route extends `${infer Start}{${string}}${infer End}`
  ? `${Start}${string}${End}`
  : Route;

type JsonOf<Route> = Route extends {
  get: { responses: { 200: { content: { "application/json": infer Reply } } } };
}
  ? Reply
  : never;

/** The reply of each route that answers with JSON, by its name after `/v1/`. */
export type Replies = {
  [Route in keyof paths as [JsonOf<paths[Route]>] extends [never]
    ? never
    : Route extends `/v1/${infer Name}`
      ? Filled<Name>
      : never]: JsonOf<paths[Route]>;
};
