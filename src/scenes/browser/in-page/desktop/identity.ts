import type { InPage, InPageConfig } from '../types.js';

/** Corrects what the headless shell tells scripts about itself. */
export function installIdentity(_inPage: InPage, config: InPageConfig): void {
  type Getter = (this: unknown) => unknown;
  const renamed = (value: unknown): unknown =>
    JSON.parse(JSON.stringify(value).replaceAll('HeadlessChrome', 'Google Chrome'));

  // It is missing where the address is not secure.
  const hints = (Reflect.get(window, 'NavigatorUAData') as { prototype: object } | undefined)?.prototype;
  if (hints) {
    const brands = Object.getOwnPropertyDescriptor(hints, 'brands') as { get: Getter };
    const toJson = Reflect.get(hints, 'toJSON') as Getter;
    const details = Reflect.get(hints, 'getHighEntropyValues') as (this: unknown, names: unknown) => Promise<unknown>;
    Object.defineProperty(hints, 'brands', {
      get(this: unknown) {
        return renamed(brands.get.call(this));
      },
    });
    Object.assign(hints, {
      toJSON(this: unknown) {
        return renamed(toJson.call(this));
      },
      getHighEntropyValues(this: unknown, names: unknown) {
        return details.call(this, names).then(renamed);
      },
    });
  }

  // The shell says "denied" here whatever was granted.
  if (config.notifications && 'Notification' in window)
    Object.defineProperty(Notification, 'permission', { get: () => 'granted' });
}
