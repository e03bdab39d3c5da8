;; Maven builds the program and lists its dependencies. This file adds the Clojure parts:
;;
;;   lein run ARGS      is ./seriatim ARGS, and needs no library
;;   lein jepsen ARGS   runs the test under upstream Jepsen; see docs/jepsen.md
;;   lein test          tests the Clojure parts; `lein with-profile +jepsen test` adds those that need Jepsen
(load-file (str (java.io.File. (.getParent (java.io.File. *file*))
                               "jepsen-test/clojure/tasks/leiningen/seriatim.clj")))

(defproject seriatim "0.1.0"
  :description "Tests replicated stores for sequential consistency under faults."
  :license {:name "Apache-2.0" :url "https://www.apache.org/licenses/LICENSE-2.0.txt"}
  :dependencies [[org.clojure/clojure "1.12.7"]]
  :source-paths ["jepsen-test/clojure/src"]
  :test-paths ["jepsen-test/clojure/test"]
  :resource-paths []
  :target-path "target/lein"
  :jvm-opts ["-XX:+UseParallelGC" "-XX:MaxRAMPercentage=50" "-Djava.awt.headless=true"]
  :profiles {;; An empty :base drops Leiningen's own REPL libraries, which only Clojars has.
             :base   {}
             ;; The newest Jepsen that this test has run under. Its published jar needs JDK 21.
             :jepsen {:dependencies [[jepsen ~(or (not-empty (System/getenv "JEPSEN_VERSION")) "0.3.13")]]
                      :source-paths ["jepsen-test/clojure/upstream/src"]
                      :test-paths   ["jepsen-test/clojure/upstream/test"]}}
  :aliases {"run"    ^:pass-through-help ["seriatim" "run"]
            "jepsen" ^:pass-through-help ["seriatim" "jepsen"]
            "check"  ["seriatim" "with-jars" "check"]
            "test"   ["seriatim" "with-jars" "test"]})
