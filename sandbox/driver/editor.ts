import { globSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, type Locator, type Page } from '@playwright/test'

/** One window of VS Code, driven as a person would. */
export class Editor {
  readonly window: Page
  readonly dataDir: string
  /** For each log file, how many characters of it are forgotten. */
  private forgotten = new Map<string, number>()

  constructor(window: Page, dataDir: string) {
    this.window = window
    this.dataDir = dataDir
  }

  /** The patch or issue page that is in front. */
  get page() {
    return this.window.frameLocator('iframe.webview.ready:visible').frameLocator('#active-frame')
  }

  get keyboard() {
    return this.window.keyboard
  }

  get quickInput() {
    return this.window.locator('.quick-input-widget')
  }

  get dialog() {
    return this.window.locator('.monaco-dialog-box')
  }

  get activeTab() {
    return this.window.locator('.tabs-container .tab.active')
  }

  get storageDir() {
    return join(this.dataDir, 'User', 'globalStorage', 'radicle-patches.radicle-patches')
  }

  get draftTexts(): string[] {
    return globSync(join(this.storageDir, 'drafts', 'v1', '*.json')).map(
      (file) => JSON.parse(readFileSync(file, 'utf8')).content.text,
    )
  }

  private get logs() {
    const files = globSync(join(this.dataDir, 'logs', '**', 'Radicle.log'))
    return files.map((file) => ({ file, text: readFileSync(file, 'utf8') }))
  }

  /** All that the extension has written to its log channel, since `forgetLog`. */
  get log() {
    return this.logs.map(({ file, text }) => text.slice(this.forgotten.get(file))).join('')
  }

  forgetLog() {
    this.forgotten = new Map(this.logs.map(({ file, text }) => [file, text.length]))
  }

  async ready() {
    const entry = this.window.locator('.activitybar').getByRole('tab', { name: /^Radicle/ })
    await expect(entry).toBeVisible({ timeout: 60_000 })
    await expect(async () => {
      if ((await entry.getAttribute('aria-selected')) !== 'true') await entry.click()
      await expect(this.window.locator('.sidebar .title-label').getByText(/radicle/i)).toBeVisible({ timeout: 3000 })
    }).toPass()
    await expect(this.window.getByText('Looking for Radicle…')).toBeHidden()
  }

  async reload() {
    const loaded = this.window.waitForEvent('load')
    await this.run('Developer: Reload Window')
    await loaded
    await this.ready()
  }

  /** Tried again, since a page that is still opening can take the keyboard, and with it the key. */
  async run(title: string) {
    const command = this.quickInput.locator('.monaco-list-row .label-name').getByText(title, { exact: true })
    await expect(async () => {
      await this.leavePage()
      // An open palette keeps the commands that it began with, and lacks those that have become available since.
      if (await this.quickInput.isVisible()) await this.quickInput.locator('input[type=text]').press('Escape')
      await this.keyboard.press('F1')
      await this.quickInput.locator('input[type=text]').fill(`>${title}`, { timeout: 3000 })
      await expect(command.first()).toBeVisible({ timeout: 3000 })
    }).toPass({ timeout: 40_000 })
    await command.first().click()
  }

  /** A key pressed in a page reaches the editor late, if at all. */
  private async leavePage() {
    await this.window.evaluate(
      () => document.activeElement.matches('iframe') && document.querySelector('.statusbar').focus(),
    )
  }

  option(text: string | RegExp) {
    return this.quickInput.locator('.monaco-list-row').filter({ hasText: text })
  }

  async pick(text: string | RegExp) {
    await this.option(text).first().click()
  }

  /** Answers the input box or pick list whose prompt, title or placeholder holds `question`. */
  async answer(question: string, text: string) {
    const field = this.quickInput.locator('.quick-input-box input')
    await expect(
      this.quickInput.getByText(question).or(this.quickInput.getByPlaceholder(question)).first(),
    ).toBeVisible()
    await field.fill(text)
    await field.press('Enter')
  }

  view(name: string) {
    return this.window
      .locator('.sidebar .pane')
      .filter({ has: this.window.locator(`.pane-header h3.title:text-is("${name}")`) })
  }

  async showView(name: string, shown = true) {
    const header = this.view(name).locator('.pane-header')
    if ((await header.getAttribute('aria-expanded')) !== String(shown))
      await header.locator('.twisty-container').click()
    await expect(header).toHaveAttribute('aria-expanded', String(shown))
  }

  /** A row, by its accessible label. A text must end with a word, so "Change" does not find "Changed since…". */
  row(wanted: string | RegExp, view = 'Patches') {
    const escaped = String(wanted).replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
    const name = typeof wanted === 'string' ? new RegExp(`${escaped}(?!(?<=[a-z0-9])[a-z0-9])`, 'i') : wanted
    return this.view(view).getByRole('treeitem', { name }).first()
  }

  /** By the twistie, since a click on the rest of a row runs its command. */
  async expand(name: string | RegExp, view = 'Patches') {
    const row = this.row(name, view)
    if ((await row.getAttribute('aria-expanded')) !== 'true') await row.locator('.monaco-tl-twistie').click()
    await expect(row).toHaveAttribute('aria-expanded', 'true')
  }

  /** A row's buttons are there only while the pointer is, and a redrawn row forgets the pointer. */
  async rowButton(row: Locator, name: string) {
    const button = row.getByRole('button', { name, includeHidden: true }).filter({ visible: true })
    await expect(async () => {
      await row.hover({ position: { x: 60, y: 8 } })
      await expect(button).toBeVisible({ timeout: 1000 })
      await button.click({ timeout: 8000 })
    }).toPass({ timeout: 40_000 })
  }

  async rowMenu(row: Locator, name: string) {
    await row.click({ button: 'right' })
    await this.chooseInMenu(name)
  }

  /** A menu ignores the mouse for a moment after it opens, but not the keyboard. */
  async chooseInMenu(name: string) {
    // By its label, since its name also has its key.
    await this.window.getByRole('menuitem').getByText(name, { exact: true }).hover()
    await this.keyboard.press('Enter')
  }

  async openPatch(title: string) {
    const picker = this.quickInput.getByPlaceholder('Type a title')
    const heading = this.page.getByRole('heading', { level: 1 }).first()
    await this.rowButton(this.row(title), 'Open Patch Details')
    // A click while the view is drawn anew reaches the command without its row, and it then asks which patch.
    await expect(async () => {
      if (await picker.isVisible()) await this.pick(title)
      await expect(heading).toContainText(title, { timeout: 2000 })
    }).toPass({ timeout: 40_000, intervals: [0] })
  }

  async openDiff(patch: string, file: string | RegExp) {
    await this.expand(patch)
    await this.row(file).click()
  }

  /** One side of the diff in front, or with no side the plain editor. */
  code(side?: 'original' | 'modified') {
    return this.window
      .locator(side ? `.editor-instance .editor.${side} > .monaco-editor` : '.editor-instance > .monaco-editor')
      .first()
  }

  line(text: string, side?: 'original' | 'modified') {
    return this.code(side)
      .locator('> .overflow-guard > .monaco-scrollable-element > .lines-content > .view-lines > .view-line')
      .getByText(text, { exact: true })
  }

  /** Forced, since the key draws a link anew, so the element that was found is never the one that gets the click. */
  async followLink(text: string) {
    const link = this.code().locator('.detected-link').filter({ hasText: text }).last()
    await link.click({ modifiers: ['ControlOrMeta'], force: true })
  }

  /** Opens the box for a new thread at the cursor or selection, and types into it. */
  async startThread(text: string, side?: 'original' | 'modified') {
    const add = this.code(side).locator('.comment-range-glyph:is(.line-hover, .multiline-add)').last()
    // The + is drawn when the pointer enters a line, and not for a pointer that was there before the ranges arrived.
    await expect(async () => {
      const cursor = await this.code(side)
        .locator('.cursors-layer .cursor')
        .first()
        .evaluate((element) => element.getBoundingClientRect().toJSON())
      await this.window.mouse.move(cursor.x + 30, cursor.y + 30)
      await this.window.mouse.move(cursor.x, cursor.y + 8)
      await expect(add).toBeVisible({ timeout: 1000 })
    }).toPass({ timeout: 20_000 })
    await add.click()
    await this.typeInBox(text)
  }

  /** Types into the thread's box that is opening. */
  async typeInBox(text: string) {
    await expect(this.window.locator('.review-widget .comment-form .monaco-editor.focused')).toBeVisible()
    await this.keyboard.insertText(text)
  }

  thread(text: string, side?: 'original' | 'modified') {
    return (side ? this.code(side) : this.window).locator('.review-widget:visible').filter({ hasText: text })
  }

  async threadButton(text: string, name: string) {
    const buttons = this.thread(text).locator('button, [role=button]').filter({ visible: true })
    await buttons
      .and(this.window.getByText(name, { exact: true }).or(this.window.getByLabel(name, { exact: true })))
      .last()
      .click()
  }

  async openFile(name: string) {
    // The list is drawn anew when the search ends, which swallows a click that has begun.
    await expect(async () => {
      await this.leavePage()
      await this.keyboard.press('ControlOrMeta+P')
      await this.quickInput.locator('input[type=text]').fill(name, { timeout: 3000 })
      await this.option(name).first().click({ timeout: 5000 })
      await expect(this.activeTab).toContainText(name, { timeout: 5000 })
    }).toPass({ timeout: 40_000 })
  }

  async closeEditors() {
    await this.run('View: Close All Editors')
    await expect(this.activeTab).toBeHidden()
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true })
  }

  field(name: string) {
    return this.page.getByRole('textbox', { name, exact: true })
  }

  status(name: string | RegExp) {
    return this.window.locator('.statusbar').getByRole('button', { name })
  }

  /** By key, since an item moves when its neighbour changes, and a click that spans a redraw of its text is lost. */
  async pressStatus(name: string | RegExp) {
    await this.status(name).press('Enter')
  }

  notification(text: string | RegExp) {
    return this.window.locator('.notification-list-item').filter({ hasText: text }).first()
  }

  async respond(text: string | RegExp, button: string) {
    await this.notification(text).getByRole('button', { name: button, exact: true }).click()
  }

  async clearNotifications() {
    await this.run('Notifications: Clear All Notifications')
  }

  async confirm(button: string) {
    await this.dialog.getByRole('button', { name: button, exact: true }).click()
  }

  async setTheme(name: string, kind: string) {
    await this.run('Preferences: Color Theme')
    await this.quickInput.getByPlaceholder('Select Color Theme').fill(name)
    await this.quickInput.locator('.label-name').getByText(name, { exact: true }).first().click()
    await expect(this.window.locator(`.monaco-workbench.${kind}`)).toBeVisible()
  }
}
