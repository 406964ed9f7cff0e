"""What a reader does and sees. Keys go where the page has put the focus, never to an element."""

from urllib.parse import parse_qs, urlparse

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

ODD_NAME = '<img src=x onerror="alert(1)"> <!--<script> & λ %{x}'


class Reader:
    def __init__(self, driver, address):
        self.driver, self.address = driver, address

    def open(self, fragment=""):
        self.driver.get("about:blank")
        self.driver.get(f"{self.address}#{fragment}")
        self.wait_for(lambda: self.texts(".xtitle"))
        self.run("window.errors = []; onerror = (message) => { errors.push(message); }")

    def reopen(self):
        """Open the address as it now stands, as from a bookmark."""
        self.open(urlparse(self.driver.current_url).fragment)

    def wait_for(self, condition):
        return WebDriverWait(self.driver, 20, 0.05).until(lambda _: condition())

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def actions(self):
        return ActionChains(self.driver, duration=20)

    def click(self, selector):
        self.find(selector).click()

    def press(self, *keys):
        self.actions().send_keys(*keys).perform()

    def press_control(self, key):
        self.actions().key_down(Keys.CONTROL).send_keys(key).key_up(Keys.CONTROL).perform()

    def type_in(self, name, *keys):
        self.click(f"#{name}")
        self.press_control("a")
        self.press(*keys)

    def choose(self, name, value):
        Select(self.find(f"#{name}")).select_by_value(value)

    def point_at_curves(self):
        """Move the mouse to where `click_curves` clicks, and read the label."""
        area = self.find(".nsewdrag")
        self.actions().move_to_element_with_offset(area, 60, 0).pause(0.3).perform()
        return self.wait_for(lambda: self.texts(".hovertext"))[0]

    def click_over(self, element):
        """Click where an element is, since WebKit's driver will not move to one that is covered."""
        box = self.run("return arguments[0].getBoundingClientRect().toJSON()", element)
        actions = self.actions()
        middle = (round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2))
        actions.w3c_actions.pointer_action.move_to_location(*middle)
        actions.click().pause(0.4).perform()

    def click_curves(self):
        before = self.texts("h3")
        self.actions().move_to_element_with_offset(self.find(".nsewdrag"), 60, 0).click().perform()
        self.wait_for(lambda: self.texts("h3") != before)

    def drag_across_curves(self):
        before = self.span
        drag = self.actions().pause(0.4).move_to_element_with_offset(self.find(".nsewdrag"), 20, 0)
        drag.click_and_hold().move_by_offset(60, 0).move_by_offset(60, 0).release().perform()
        self.wait_for(lambda: self.span != before and "from" in self.saved)

    def texts(self, selector):
        return self.run(
            "return [...document.querySelectorAll(arguments[0])]"
            ".map((each) => (each.innerText ?? each.textContent).trim().replace(/\\s+/g, ' '))",
            selector,
        )

    def value(self, name):
        return self.find(f"#{name}").get_property("value")

    def plotted(self, expression):
        return self.run(f"const c = document.getElementById('curves'); return {expression}")

    @property
    def span(self):
        return self.plotted("c.layout.xaxis.range")

    @property
    def saved(self):
        return parse_qs(urlparse(self.driver.current_url).fragment)

    @property
    def errors(self):
        return self.run("return window.errors ?? []")

    @property
    def everything(self):
        """All that the reader has chosen, as the page shows it."""
        controls = [self.value(name) for name in ("function", "unit", "argument")]
        return controls, self.texts(".choice:has(:checked)"), self.texts(".card"), self.span
