import { type Html, html } from '../pages/html.js';
import type { Page } from '../pages/page.js';
import { alert, field, form, type FormTarget, submit } from '../pages/parts.js';

export function userCodePage(target: FormTarget, typed?: string, problem?: string): Page {
  const attributes = html`type="text" value="${typed}" autofocus autocomplete="off"
  autocapitalize="characters" spellcheck="false"`;
  return {
    title: 'Connect a device',
    body: html`<p class="quiet">Enter the code that your device or program shows.</p>
      ${alert(problem)}
      ${form(target, html`${field('user_code', 'Code', attributes)} ${submit('Continue')}`)}`,
  };
}

/** RFC 8628 section 5.4: the link may have come from somebody who wants the user's access. */
export function compareCodes(userCode: string): Html {
  return html`<p class="code">${userCode}</p>
    <p>Go on only if you started this yourself, and your device shows this very code.</p>`;
}

export const APPROVED_PAGE: Page = {
  title: 'Device connected',
  body: html`<p class="quiet">You can close this page and go back to your device.</p>`,
};

export const DENIED_PAGE: Page = {
  title: 'Request denied',
  body: html`<p class="quiet">The device has been given no access. You can close this page.</p>`,
};
