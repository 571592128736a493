/** Set by the build, so that each one drops the code that it cannot use. Browsers also go without what is there for speed alone. */
declare const IS_BROWSER: boolean;
