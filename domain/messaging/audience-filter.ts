type Value = string | number | boolean;

/** All that are given must hold. Letter case does not count, and a bound that is a number compares numbers. */
export interface Condition {
  in?: Value[];
  notIn?: Value[];
  contains?: string;
  exists?: boolean;
  gt?: string | number;
  gte?: string | number;
  lt?: string | number;
  lte?: string | number;
}

/** By the name of a field or attribute. A person is in the audience if all conditions hold. */
export type AudienceFilter = Record<string, Condition>;

/** Not a field of the profile. Its bounds are times. */
export const LAST_LOGIN = 'lastLoginAt';
